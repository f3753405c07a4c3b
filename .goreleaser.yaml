# goreleaser release --snapshot --clean builds everything into dist/.
version: 2
project_name: subproxy

before:
  hooks:
    - go run ./plugins/kodi/pack -o build

builds:
  - main: ./cmd/subproxy
    env: [CGO_ENABLED=0]
    flags: [-trimpath, -buildvcs=true]
    # A snapshot has no release, so it reports the commit that Go records.
    ldflags: ["-s -w {{ if not .IsSnapshot }}-X main.release={{ .Version }}{{ end }}"]
    mod_timestamp: "{{ .CommitTimestamp }}"
    targets:
      - linux_amd64_v1
      - linux_arm64_v8.0
      - linux_arm_7
      - darwin_amd64_v1
      - darwin_arm64_v8.0
      - windows_amd64_v1

archives:
  - files: [LICENSE, README.md, README.fa.md, docs/**/*, docs/*.md, examples/*]
    format_overrides:
      - goos: windows
        formats: [zip]

nfpms:
  - formats: [deb]
    file_name_template: "{{ .ConventionalFileName }}"
    maintainer: The subproxy authors
    description: Fixes Persian subtitles between a media server and its TVs
    license: MIT
    section: video
    dependencies: [passwd]
    contents:
      - src: packaging/subproxy.service
        dst: /lib/systemd/system/subproxy.service
      - src: LICENSE
        dst: /usr/share/doc/subproxy/copyright
      - src: README*.md
        dst: /usr/share/doc/subproxy/
      - src: docs
        dst: /usr/share/doc/subproxy/docs
        type: tree
      - src: examples
        dst: /usr/share/doc/subproxy/examples
        type: tree
    scripts:
      postinstall: packaging/postinst
      preremove: packaging/prerm
      postremove: packaging/postrm

checksum:
  name_template: checksums.txt
  extra_files: &kodi
    - glob: build/service.subproxy-*.zip

release:
  extra_files: *kodi

changelog:
  disable: true
