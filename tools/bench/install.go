package main

import (
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
)

const (
	copybookVersion = "0.6.1" // the last that Rust 1.95 builds; -copybook-cli takes any other
	cobrixVersion   = "2.9.7"
	pysparkVersion  = "4.3.0"
)

// peerPaths says where the peers are. Those without a path are installed into cache.
type peerPaths struct {
	cache       string
	copybookCLI string
	cobrixJars  string // a folder
	python      string // with pyspark
}

// findCopybookCLI returns the command of the copybook-cli crate.
func (p peerPaths) findCopybookCLI() (string, error) {
	if p.copybookCLI != "" {
		return p.copybookCLI, nil
	}
	root, err := p.install("copybook-cli-"+copybookVersion, func(dir string) error {
		_, err := output("cargo", "install", "copybook-cli", "--version", copybookVersion, "--locked", "--root", dir)
		return err
	})
	return filepath.Join(root, "bin", "copybook"), err
}

const cobrixProject = `<project>
  <modelVersion>4.0.0</modelVersion>
  <groupId>mfrec</groupId><artifactId>bench</artifactId><version>0</version>
  <dependencies><dependency>
    <groupId>za.co.absa.cobrix</groupId><artifactId>spark-cobol_2.13</artifactId>
    <version>` + cobrixVersion + `</version>
  </dependency></dependencies>
</project>`

// findCobrix returns a folder with the jars of Cobrix and of what it needs.
func (p peerPaths) findCobrix() (string, error) {
	if p.cobrixJars != "" {
		return p.cobrixJars, nil
	}
	return p.install("cobrix-"+cobrixVersion, func(dir string) error {
		pom := filepath.Join(dir, "pom.xml")
		if err := os.WriteFile(pom, []byte(cobrixProject), 0o666); err != nil {
			return err
		}
		_, err := output("mvn", "-B", "-q", "-f", pom, "dependency:copy-dependencies",
			"-DincludeScope=runtime", "-DexcludeGroupIds=org.scala-lang", "-DoutputDirectory="+dir)
		return err
	})
}

// findPython returns a Python that has pyspark.
func (p peerPaths) findPython() (string, error) {
	if p.python != "" {
		return exec.LookPath(p.python)
	}
	root, err := p.install("pyspark-"+pysparkVersion, func(dir string) error {
		if _, err := output("python3", "-m", "venv", dir); err != nil {
			return err
		}
		_, err := output(filepath.Join(dir, "bin", "pip"), "install", "pyspark=="+pysparkVersion)
		return err
	})
	return filepath.Join(root, "bin", "python"), err
}

// install returns a folder in the cache, which it fills unless an earlier run did.
func (p peerPaths) install(name string, fill func(dir string) error) (string, error) {
	dir, err := filepath.Abs(filepath.Join(p.cache, name))
	if err != nil {
		return "", err
	}
	done := filepath.Join(dir, "installed")
	if _, err := os.Stat(done); err == nil {
		return dir, nil
	}
	log.Printf("installing %s into %s", name, dir)
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return "", err
	}
	if err := fill(dir); err != nil {
		return "", fmt.Errorf("%s could not be installed from its registry: %w", name, err)
	}
	return dir, os.WriteFile(done, nil, 0o666)
}
