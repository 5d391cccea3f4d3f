// Command release builds the archives of a release, and their checksums:
//
//	go run ./tools/release -version v1.0.0
//
// Run it from the top of the checkout. Each archive holds one folder, with the command for one
// system, the docs, the sample data and the shell completions.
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
	// The version goes into file names and into the linker's flags.
	validVersion := *version != "" && !strings.ContainsAny(*version, ` /\'"`)
	if !validVersion || flag.NArg() > 0 {
		flag.Usage()
		os.Exit(2)
	}
	if err := release(*version, *out, strings.Split(*targets, ",")); err != nil {
		log.Fatal("release: ", err)
	}
}

// release writes an archive for each target into the folder out, and then SHA256SUMS.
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

// completionFiles names the completion script of each shell.
var completionFiles = map[string]string{
	"bash":       "mfrec.bash",
	"zsh":        "_mfrec",
	"fish":       "mfrec.fish",
	"powershell": "mfrec.ps1",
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
	for shell, name := range completionFiles {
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
	binary, err := compile(version, system, architecture)
	if err != nil {
		return "", nil, err
	}
	folder := strings.Join([]string{"mfrec", version, system, architecture}, "_")
	command := folder + "/mfrec"
	if system == "windows" {
		command += ".exe"
	}
	entries := []entry{{name: command, mode: 0o755, content: binary}}
	for _, path := range slices.Sorted(maps.Keys(shared)) {
		entries = append(entries, entry{name: folder + "/" + path, mode: 0o644, content: shared[path]})
	}
	if system == "windows" {
		archive, err = packZip(entries)
		return folder + ".zip", archive, err
	}
	archive, err = packTar(entries)
	return folder + ".tar.gz", archive, err
}

// compile returns the stripped, static executable of the command for one target.
func compile(version, system, architecture string) ([]byte, error) {
	scratch, err := os.MkdirTemp("", "mfrec-release")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	path := filepath.Join(scratch, "mfrec")
	env := []string{"CGO_ENABLED=0", "GOOS=" + system, "GOARCH=" + architecture}
	linkerFlags := "-s -w -X github.com/mfrec/mfrec/internal/cli.version=" + version
	if _, err := goTool(env, "build", "-trimpath", "-ldflags", linkerFlags, "-o", path, "./cmd/mfrec"); err != nil {
		return nil, err
	}
	return os.ReadFile(path)
}

// goTool runs the go command with more environment variables, and returns its standard output.
func goTool(env []string, args ...string) ([]byte, error) {
	cmd := exec.Command("go", args...)
	cmd.Env = append(os.Environ(), env...)
	cmd.Stderr = os.Stderr
	out, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("go %s: %w", args[0], err)
	}
	return out, nil
}
