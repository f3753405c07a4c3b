// These tests make the plugin's requests to a real subproxy. They do not run the
// C#: they read the routes, fields and defaults out of it, so a change there
// changes what is sent here.
package jellyfin_test

import (
	"os"
	"path/filepath"
	"regexp"
	"testing"
)

const projectFolder = "Jellyfin.Plugin.Subproxy"

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func source(name string) string { return string(must(os.ReadFile(filepath.Join(projectFolder, name)))) }

// findAll returns the groups of each match in a source file. There must be one at least.
func findAll(t *testing.T, name, pattern string) (matches [][]string) {
	t.Helper()
	for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(source(name), -1) {
		matches = append(matches, match[1:])
	}
	if matches == nil {
		t.Fatalf("%s has nothing like %s; make the tests follow it", name, pattern)
	}
	return matches
}

func find(t *testing.T, name, pattern string) string {
	t.Helper()
	return findAll(t, name, pattern)[0][0]
}

// A contract is what the C# says about its requests.
type contract struct {
	api, scheme, header string

	convertMethod, convertRoute string
	convertFields               [][]string // a key, and the C# expression of its value

	controller string
	calls      [][]string // method and route in Jellyfin, method and route in subproxy
	idPattern  *regexp.Regexp

	defaults map[string]any
}

func readContract(t *testing.T) contract {
	t.Helper()
	c := contract{
		api:           find(t, "SubproxyClient.cs", `(?s)const string Api = "(.+?)";.*new Uri\(new Uri\(settings.Address\), Api \+ route\)`),
		scheme:        find(t, "SubproxyClient.cs", `Authorization = new AuthenticationHeaderValue\("(\w+)", settings.Token\)`),
		header:        find(t, "SubtitleFilter.cs", `const string Header = "(.+)";`),
		convertMethod: find(t, "SubtitleFilter.cs", `SendAsync\(HttpMethod.(\w+), ConvertRoute\(http\), original\)`),
		convertRoute:  find(t, "SubtitleFilter.cs", `return "(.+)" \+ string.Join\("&", .*pair.Key \+ "=" \+ Uri.EscapeDataString\(pair.Value \?\? ""\)`),
		convertFields: findAll(t, "SubtitleFilter.cs", `(?m)^\s+\["(.+?)"\] = (.+),\s*$`),
		controller:    find(t, "SubproxyController.cs", `\[Route\("(.+)"\)\]`),
		calls:         findAll(t, "SubproxyController.cs", `(?s)\[Http(\w+)\("(.+?)"\)\].+?ForwardAsync\(HttpMethod.(\w+), \$?"(.+?)"`),
		idPattern:     regexp.MustCompile("^" + find(t, "SubproxyController.cs", `RegularExpression\("(.+?)"\)\] string id`) + "$"),
		defaults:      map[string]any{},
	}
	for _, property := range findAll(t, "PluginConfiguration.cs", `public \w+ (\w+) \{ get; set; \} = (?:"(.*)"|(true|false));`) {
		if c.defaults[property[0]] = property[1]; property[2] != "" {
			c.defaults[property[0]] = property[2] == "true"
		}
	}
	return c
}
