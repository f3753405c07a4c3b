// Pack builds the Jellyfin plugin, and writes its zips and its repository manifest.
// It needs the .NET SDK. From the top of the repository:
//
//	go run ./plugins/jellyfin/pack [--version 0.1.0] [--base-url URL] [--jellyfin 10.11|12]
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

const project = "plugins/jellyfin/" + assembly + "/" + assembly + ".csproj"

// A job is what the command line asks for.
type job struct {
	version string
	lines   []serverLine
	baseURL *url.URL // nil: no manifest
	out     string
	dotnet  string
}

func main() { os.Exit(run(os.Args[1:], os.Stdout, os.Stderr)) }

func run(args []string, stdout, stderr io.Writer) (exitCode int) {
	j, err := parse(args, stderr)
	switch {
	case errors.Is(err, flag.ErrHelp):
		return 0
	case err != nil:
		return 2
	}
	if err := j.pack(stdout, stderr); err != nil {
		fmt.Fprintln(stderr, "pack:", err)
		return 1
	}
	return 0
}

// parse reads the command line, and says on stderr what is wrong with it.
func parse(args []string, stderr io.Writer) (job, error) {
	j := job{version: "0.1.0", lines: serverLines}
	flags := flag.NewFlagSet("pack", flag.ContinueOnError)
	flags.SetOutput(stderr)
	flags.Func("version", "the plugin's `VERSION` (default "+j.version+")", j.setVersion)
	flags.Func("jellyfin", "build only for this `LINE` of servers, 10.11 or 12 (default both)", j.setLine)
	flags.Func("base-url", "the `URL` of the folder that you will serve the zips from; without it, there is no manifest", j.setBaseURL)
	flags.StringVar(&j.out, "out", filepath.Join("dist", "jellyfin"), "the `FOLDER` to write to")
	flags.StringVar(&j.dotnet, "dotnet", "dotnet", "the .NET SDK's `PROGRAM`")
	err := flags.Parse(args)
	if err == nil && flags.NArg() > 0 {
		err = fmt.Errorf("%q is not a flag", flags.Arg(0))
		fmt.Fprintln(stderr, err)
		flags.Usage()
	}
	return j, err
}

func (j *job) setVersion(value string) error {
	// .NET takes no suffix in an assembly's version, and no number past 65534.
	j.version = strings.TrimPrefix(value, "v")
	if !regexp.MustCompile(`^\d{1,4}\.\d{1,4}\.\d{1,4}$`).MatchString(j.version) {
		return errors.New("must be three numbers of up to four digits, such as 1.2.0")
	}
	return nil
}

func (j *job) setLine(value string) error {
	i := slices.IndexFunc(serverLines, func(line serverLine) bool { return line.name == value })
	if i < 0 {
		return errors.New("must be 10.11 or 12")
	}
	j.lines = serverLines[i : i+1]
	return nil
}

func (j *job) setBaseURL(value string) (err error) {
	j.baseURL, err = url.Parse(value)
	// Jellyfin wants each address to end in .zip.
	if err != nil || j.baseURL.Scheme != "http" && j.baseURL.Scheme != "https" || j.baseURL.Host == "" || strings.ContainsAny(value, "?#") {
		return errors.New("must start with http:// or https://, and have no query")
	}
	return nil
}

// pack writes nothing unless every build succeeds. It lists what it wrote on stdout.
func (j job) pack(stdout, stderr io.Writer) error {
	var releases []release
	var files []file
	for _, line := range j.lines {
		r := release{serverLine: line, version: j.version + "." + strconv.Itoa(line.revision), time: time.Now()}
		dll, err := j.compile(r, stderr)
		if err == nil {
			r.zip, err = r.archive(dll)
		}
		if err != nil {
			return fmt.Errorf("for Jellyfin %s: %w", line.name, err)
		}
		releases, files = append(releases, r), append(files, file{r.fileName(), r.zip})
	}

	const manifestName = "manifest.json"
	if j.baseURL != nil {
		files = append(files, file{manifestName, manifest(releases, j.baseURL)})
	} else if err := os.Remove(filepath.Join(j.out, manifestName)); err != nil && !errors.Is(err, os.ErrNotExist) {
		return err // an earlier one's checksums would be wrong
	}
	if err := os.MkdirAll(j.out, 0o755); err != nil {
		return err
	}
	for _, f := range files {
		path := filepath.Join(j.out, f.name)
		if err := os.WriteFile(path, f.data, 0o644); err != nil {
			return err
		}
		fmt.Fprintln(stdout, path)
	}
	return nil
}

// compile returns the plugin's DLL. Jellyfin brings all that it depends on.
func (j job) compile(r release, log io.Writer) ([]byte, error) {
	if _, err := os.Stat(project); err != nil {
		return nil, fmt.Errorf("run this from the top of the repository: %w", err)
	}
	if _, err := exec.LookPath(j.dotnet); err != nil {
		return nil, fmt.Errorf("install the .NET SDK, or name its program with --dotnet: %w", err)
	}
	built, err := os.MkdirTemp("", "subproxy-jellyfin-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(built)

	// --framework alone would still restore both frameworks, which SDK 9 cannot.
	cmd := exec.Command(j.dotnet, "build", project, "--configuration", "Release", "--output", built,
		"--framework", r.framework, "-p:TargetFrameworks="+r.framework, "-p:Version="+r.version)
	cmd.Stdout, cmd.Stderr = log, log
	if err := cmd.Run(); err != nil {
		return nil, fmt.Errorf("dotnet build: %w", err)
	}
	return os.ReadFile(filepath.Join(built, assembly+".dll"))
}
