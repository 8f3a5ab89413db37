<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
         xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.gharial</groupId>
    <artifactId>gharial</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>gharial-runtime</artifactId>
  <name>Gharial runtime</name>
  <description>A generational, concurrent heap on native memory, to embed in a Java program.</description>

  <dependencies>
    <dependency>
      <groupId>dev.gharial</groupId>
      <artifactId>gharial-kernels</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-source-plugin</artifactId>
      </plugin>
      <plugin>
        <artifactId>maven-javadoc-plugin</artifactId>
        <configuration>
          <!-- The exported package alone. The others come from the jar that was just built. -->
          <sourceFileIncludes>
            <include>dev/gharial/runtime/*.java</include>
          </sourceFileIncludes>
          <additionalDependencies>
            <additionalDependency>
              <groupId>${project.groupId}</groupId>
              <artifactId>${project.artifactId}</artifactId>
              <version>${project.version}</version>
            </additionalDependency>
          </additionalDependencies>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
