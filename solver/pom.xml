<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.molten</groupId>
    <artifactId>molten-parent</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>molten-solver</artifactId>
  <description>Time stepping, stage solvers, problem files and the public API.</description>

  <dependencies>
    <dependency>
      <groupId>org.molten</groupId>
      <artifactId>molten-discretizations</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.molten</groupId>
      <artifactId>molten-schemes</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.tomlj</groupId>
      <artifactId>tomlj</artifactId>
      <version>1.1.1</version>
    </dependency>
  </dependencies>
</project>
