<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.molten</groupId>
    <artifactId>molten-parent</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>molten-discretizations</artifactId>
  <description>The equation language, grids and spatial operators.</description>

  <dependencies>
    <dependency>
      <groupId>org.molten</groupId>
      <artifactId>molten-kernels</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.ejml</groupId>
      <artifactId>ejml-simple</artifactId>
      <version>0.44.0</version>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
