package main

import (
	"fmt"
	"log"
	"os"
	"path/filepath"
)

const copybookVersion = "0.6.1" // the last that Rust 1.95 builds; -copybook-cli takes any other

// peerPaths says where the peers are.
type peerPaths struct {
	cache       string // the folder to install into
	copybookCLI string // the command, or "" to install it
}

// findCopybookCLI returns the command of the copybook-cli crate. Unless a flag names one, it
// installs the crate into the cache, or finds it there from an earlier run.
func (p peerPaths) findCopybookCLI() (string, error) {
	if p.copybookCLI != "" {
		return p.copybookCLI, nil
	}
	const name = "copybook-cli-" + copybookVersion
	dir, err := filepath.Abs(filepath.Join(p.cache, name))
	if err != nil {
		return "", err
	}
	command := filepath.Join(dir, "bin", "copybook")
	marker := filepath.Join(dir, "installed") // written last, so that an interrupted installation is done again
	if _, err := os.Stat(marker); err == nil {
		return command, nil
	}
	log.Printf("installing %s into %s", name, dir)
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return "", err
	}
	_, err = output("cargo", "install", "copybook-cli", "--version", copybookVersion, "--locked", "--root", dir)
	if err != nil {
		return "", fmt.Errorf("%s could not be installed from its registry: %w", name, err)
	}
	return command, os.WriteFile(marker, nil, 0o666)
}
