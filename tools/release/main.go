// Command release builds the archives of a release, and their checksums:
//
//	go run ./internal/release -version v1.0.0
package main

import (
	"bytes"
	"crypto/sha256"
	"flag"
	"fmt"
	"log"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

const allTargets = "linux/amd64,linux/arm64,linux/s390x,darwin/amd64,darwin/arm64,windows/amd64"

func main() {
	log.SetFlags(0)
	version := flag.String("version", "", "the release's `version`, such as v1.0.0")
	out := flag.String("o", "dist", "the `folder` for the archives")
	targets := flag.String("targets", allTargets, "a `list` of OS/architecture")
	flag.Parse()
	if *version == "" || strings.ContainsAny(*version, ` /\'"`) || flag.NArg() > 0 {
		flag.Usage()
		os.Exit(2)
	}
	if err := release(*version, *out, strings.Split(*targets, ",")); err != nil {
		log.Fatal("release: ", err)
	}
}

func release(version, out string, targets []string) error {
	shared, err := sharedFiles()
	if err != nil {
		return err
	}
	if err := os.MkdirAll(out, 0o777); err != nil {
		return err
	}
	var checksums bytes.Buffer
	for _, target := range targets {
		name, archive, err := build(version, target, shared)
		if err != nil {
			return fmt.Errorf("%s: %w", target, err)
		}
		if err := os.WriteFile(filepath.Join(out, name), archive, 0o666); err != nil {
			return err
		}
		fmt.Fprintf(&checksums, "%x  %s\n", sha256.Sum256(archive), name)
		log.Println(filepath.Join(out, name))
	}
	return os.WriteFile(filepath.Join(out, "SHA256SUMS"), checksums.Bytes(), 0o666)
}

// sharedFiles returns what every archive holds beside the command.
func sharedFiles() (map[string][]byte, error) {
	files := map[string][]byte{}
	for _, pattern := range []string{"README.md", "docs/*.md", "testdata/*.*"} {
		paths, _ := filepath.Glob(pattern)
		if len(paths) == 0 {
			return nil, fmt.Errorf("no %s here; run this from the top of the checkout", pattern)
		}
		for _, path := range paths {
			content, err := os.ReadFile(path)
			if err != nil {
				return nil, err
			}
			files[filepath.ToSlash(path)] = content
		}
	}
	for shell, name := range map[string]string{"bash": "mfrec.bash", "zsh": "_mfrec", "fish": "mfrec.fish", "powershell": "mfrec.ps1"} {
		script, err := goTool(nil, "run", "./cmd/mfrec", "completion", shell)
		if err != nil {
			return nil, err
		}
		files["completions/"+name] = script
	}
	return files, nil
}

// build returns the name and the content of one target's archive.
func build(version, target string, shared map[string][]byte) (name string, archive []byte, err error) {
	system, architecture, _ := strings.Cut(target, "/")
	scratch, err := os.MkdirTemp("", "mfrec-release")
	if err != nil {
		return "", nil, err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	command, pack, extension := "mfrec", packTar, ".tar.gz"
	if system == "windows" {
		command, pack, extension = "mfrec.exe", packZip, ".zip"
	}
	path := filepath.Join(scratch, command)
	if _, err := goTool([]string{"CGO_ENABLED=0", "GOOS=" + system, "GOARCH=" + architecture},
		"build", "-trimpath", "-ldflags", "-s -w -X github.com/mfrec/mfrec/internal/cli.version="+version, "-o", path, "./cmd/mfrec"); err != nil {
		return "", nil, err
	}
	binary, err := os.ReadFile(path)
	if err != nil {
		return "", nil, err
	}
	folder := strings.Join([]string{"mfrec", version, system, architecture}, "_")
	entries := []entry{{folder + "/" + command, 0o755, binary}}
	for _, name := range slices.Sorted(maps.Keys(shared)) {
		entries = append(entries, entry{folder + "/" + name, 0o644, shared[name]})
	}
	archive, err = pack(entries)
	return folder + extension, archive, err
}

func goTool(env []string, args ...string) ([]byte, error) {
	cmd := exec.Command("go", args...)
	cmd.Env, cmd.Stderr = append(os.Environ(), env...), os.Stderr
	out, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("go %s: %w", args[0], err)
	}
	return out, nil
}
