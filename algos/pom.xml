<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>org.randnla</groupId>
    <artifactId>randnla-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>randnla-algos</artifactId>
  <description>The randomized algorithms.</description>

  <dependencies>
    <dependency>
      <groupId>org.randnla</groupId>
      <artifactId>randnla-memory</artifactId>
    </dependency>
    <dependency>
      <groupId>org.randnla</groupId>
      <artifactId>randnla-memory</artifactId>
      <type>test-jar</type>
    </dependency>
    <dependency>
      <groupId>org.randnla</groupId>
      <artifactId>randnla-reference</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-source-plugin</artifactId>
      </plugin>
      <plugin>
        <artifactId>maven-javadoc-plugin</artifactId>
      </plugin>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <executions>
          <!-- Test support that the other modules share. -->
          <execution>
            <goals>
              <goal>test-jar</goal>
            </goals>
            <configuration>
              <skip>false</skip>
              <includes>
                <include>org/randnla/sketch/EmbeddingContract*</include>
                <include>org/randnla/kernel/FeatureContract*</include>
                <include>org/randnla/kernel/KernelFixture*</include>
              </includes>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
