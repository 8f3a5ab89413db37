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

  <artifactId>gharial-races</artifactId>
  <name>Gharial races</name>
  <description>jcstress tests of what threads share: mvn verify -Pjcstress.</description>

  <properties>
    <!-- Any of these can be set on the command line. Each fork runs one race for the time given. -->
    <jcstress.tests>.*</jcstress.tests>
    <jcstress.millis>5000</jcstress.millis>
    <jcstress.forks>1</jcstress.forks>
    <jcstress.jvmOptions>-XX:+UseSerialGC</jcstress.jvmOptions>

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
    <dependency>
      <groupId>org.openjdk.jcstress</groupId>
      <artifactId>jcstress-core</artifactId>
      <version>0.16</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <!-- jcstress cannot read a class path that names a missing folder. -->
    <outputDirectory>${project.build.testOutputDirectory}</outputDirectory>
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
      <id>jcstress</id>
      <build>
        <!-- Apart from the default build's classes, which lack the generated harness. -->
        <directory>${project.basedir}/target/jcstress</directory>
        <plugins>
          <plugin>
            <artifactId>maven-compiler-plugin</artifactId>
            <executions>
              <execution>
                <id>default-testCompile</id>
                <configuration>
                  <proc>full</proc>
                </configuration>
              </execution>
            </executions>
          </plugin>
          <plugin>
            <groupId>org.codehaus.mojo</groupId>
            <artifactId>exec-maven-plugin</artifactId>
            <executions>
              <execution>
                <id>jcstress</id>
                <phase>verify</phase>
                <goals>
                  <goal>exec</goal>
                </goals>
                <configuration>
                  <!-- Looked up in the selected toolchain. -->
                  <executable>java</executable>
                  <classpathScope>test</classpathScope>
                  <workingDirectory>${project.build.directory}</workingDirectory>
                  <arguments>
                    <argument>--enable-native-access=ALL-UNNAMED</argument>
                    <argument>-cp</argument>
                    <classpath/>
                    <argument>dev.gharial.races.Races</argument>
                    <argument>-t=${jcstress.tests}</argument>
                    <argument>-time=${jcstress.millis}</argument>
                    <argument>-f=${jcstress.forks}</argument>
                    <argument>-iters=1</argument>
                    <argument>-fsm=1</argument>
                    <argument>-sc=false</argument>
                    <!-- Few states at a time, since each holds native memory. -->
                    <argument>-strideSize=256</argument>
                    <argument>-strideCount=2</argument>
                    <argument>-jvmArgs</argument>
                    <argument>--enable-native-access=ALL-UNNAMED -Dgharial.hugePages=false ${jcstress.jvmOptions}</argument>
                    <argument>-r=report</argument>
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
