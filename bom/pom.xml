<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <!-- It has no parent, whose choices of other libraries' versions would be imported with it. -->
  <groupId>org.randnla</groupId>
  <artifactId>randnla-bom</artifactId>
  <version>0.1.0</version>
  <packaging>pom</packaging>
  <description>One version for all of randnla's modules.</description>

  <dependencyManagement>
    <dependencies>
      <dependency>
        <groupId>org.randnla</groupId>
        <artifactId>randnla-native-bindings</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>org.randnla</groupId>
        <artifactId>randnla-memory</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>org.randnla</groupId>
        <artifactId>randnla-algos</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>org.randnla</groupId>
        <artifactId>randnla-fft</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>org.randnla</groupId>
        <artifactId>randnla-spark</artifactId>
        <version>${project.version}</version>
      </dependency>
    </dependencies>
  </dependencyManagement>

  <build>
    <plugins>
      <plugin>
        <!-- So that spotless:apply resolves in every module. -->
        <groupId>com.diffplug.spotless</groupId>
        <artifactId>spotless-maven-plugin</artifactId>
        <version>3.11.0</version>
      </plugin>
    </plugins>
  </build>
</project>
