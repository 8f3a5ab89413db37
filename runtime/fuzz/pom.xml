<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
         xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.gharial</groupId>
    <artifactId>gharial</artifactId>
    <version>0.1.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <artifactId>gharial-fuzz</artifactId>
  <name>Gharial fuzz targets</name>
  <description>Jazzer targets for flags, programs and region files: mvn verify -Pfuzz.</description>

  <properties>
    <!-- Either can be set on the command line. The seconds are for each target. -->
    <fuzz.targets>flags,stg,region</fuzz.targets>
    <fuzz.seconds>60</fuzz.seconds>

    <!-- There are only test sources, which JUnit does not run, and nothing to install. -->
    <maven.test.skip>false</maven.test.skip>
    <skipTests>true</skipTests>
    <maven.install.skip>true</maven.install.skip>
    <maven.deploy.skip>true</maven.deploy.skip>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.gharial</groupId>
      <artifactId>gharial-runtime</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <executions>
          <execution>
            <id>default-jar</id>
            <phase>none</phase>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <profile>
      <id>fuzz</id>
      <dependencies>
        <dependency>
          <groupId>com.code-intelligence</groupId>
          <artifactId>jazzer</artifactId>
          <version>0.30.0</version>
          <scope>test</scope>
        </dependency>
      </dependencies>
      <build>
        <plugins>
          <plugin>
            <groupId>org.codehaus.mojo</groupId>
            <artifactId>exec-maven-plugin</artifactId>
            <executions>
              <execution>
                <id>fuzz</id>
                <phase>verify</phase>
                <goals>
                  <goal>exec</goal>
                </goals>
                <configuration>
                  <!-- Looked up in the selected toolchain. -->
                  <executable>java</executable>
                  <classpathScope>test</classpathScope>
                  <arguments>
                    <argument>--enable-native-access=ALL-UNNAMED</argument>
                    <argument>-cp</argument>
                    <classpath/>
                    <argument>dev.gharial.fuzz.Fuzzing</argument>
                    <argument>${maven.multiModuleProjectDirectory}</argument>
                    <argument>${project.build.directory}/jazzer</argument>
                    <argument>${fuzz.targets}</argument>
                    <argument>${fuzz.seconds}</argument>
                  </arguments>
                </configuration>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
