<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>org.randnla</groupId>
    <artifactId>randnla-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>randnla-acceptance</artifactId>
  <description>Tests of the product as a whole: its API, layers, manual, metadata and endurance.</description>

  <properties>
    <maven.install.skip>true</maven.install.skip>
  </properties>

  <dependencies>
    <dependency>
      <groupId>org.randnla</groupId>
      <artifactId>randnla-cli</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.randnla</groupId>
      <artifactId>randnla-spark</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.apache.spark</groupId>
      <artifactId>spark-core_2.13</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.apache.spark</groupId>
      <artifactId>spark-mllib_2.13</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.randnla</groupId>
      <artifactId>randnla-memory</artifactId>
      <type>test-jar</type>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <skipIfEmpty>true</skipIfEmpty>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
