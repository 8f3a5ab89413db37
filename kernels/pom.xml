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

  <artifactId>gharial-kernels</artifactId>
  <name>Gharial kernels</name>
  <description>The hot loops: allocation, evacuation, marking and sweeping.</description>

  <properties>
    <test.modules>--add-modules jdk.incubator.vector</test.modules>
  </properties>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-source-plugin</artifactId>
      </plugin>
      <plugin>
        <artifactId>maven-javadoc-plugin</artifactId>
        <configuration>
          <additionalOptions>
            <option>--add-modules jdk.incubator.vector</option>
          </additionalOptions>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
