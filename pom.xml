<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
         xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <groupId>dev.gharial</groupId>
  <artifactId>gharial</artifactId>
  <version>0.1.0</version>
  <packaging>pom</packaging>

  <name>Gharial</name>
  <description>GHC's storage manager rebuilt in Java on native memory, and a lab for measuring it.</description>

  <licenses>
    <license>
      <name>Apache-2.0</name>
      <url>https://www.apache.org/licenses/LICENSE-2.0</url>
    </license>
  </licenses>

  <modules>
    <module>kernels</module>
    <module>runtime</module>
    <module>benchmarks</module>
    <!-- Every build compiles these. Only their profiles run them. -->
    <module>runtime/races</module>
    <module>runtime/fuzz</module>
  </modules>

  <properties>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
    <jspecify.version>1.0.1</jspecify.version>
    <maven.compiler.release>25</maven.compiler.release>

    <!-- Any of these can be set on the command line, as in -Dtest.seed=7. -->
    <test.seed>20160229</test.seed>
    <test.timeout>120s</test.timeout>
    <test.jvmOptions/>
    <bench.preset>standard</bench.preset>
    <profile.target>mark</profile.target>

    <!-- Sources and resources that the tests of every module get. -->
    <test.shared>${maven.multiModuleProjectDirectory}/.config/test</test.shared>
    <!-- Extra modules for the tests of one Maven module. -->
    <test.modules/>
    <lint.skip>false</lint.skip>
    <lint.warnings>-Werror</lint.warnings>
    <!-- Off: native access is the point, the kernels export to a module that is built after them,
         the Vector API is incubating, and JSpecify is needed only to compile. -->
    <lint.javac>-Xlint:all,-restricted,-module,-incubating,-processing,-exports,-requires-automatic</lint.javac>
    <lint.errorProne>-Xplugin:ErrorProne -XepExcludedPaths:.*/target/generated-sources/.* -Xep:NullAway:ERROR -XepOpt:NullAway:OnlyNullMarked=true -XepOpt:NullAway:JSpecifyMode=true -XepOpt:NullAway:CustomInitializerAnnotations=org.openjdk.jmh.annotations.Setup -XepOpt:NullAway:ExcludedFieldAnnotations=org.openjdk.jmh.annotations.Param,picocli.CommandLine.Spec,picocli.CommandLine.ParentCommand,picocli.CommandLine.Parameters,picocli.CommandLine.Mixin -Xep:DefaultLocale:WARN -Xep:OperatorPrecedence:OFF -Xep:EnumOrdinal:OFF -Xep:IntLongMath:OFF -Xep:NarrowCalculation:OFF -Xep:UnnecessaryParentheses:OFF -Xep:MissingSummary:OFF -Xep:ArrayRecordComponent:OFF -Xep:ImmutableEnumChecker:OFF -Xep:StringSplitter:OFF -Xep:InlineMeSuggester:OFF -Xep:AssignmentExpression:OFF -Xep:ThreadPriorityCheck:OFF -Xep:AnnotateFormatMethod:OFF -Xep:InlineFormatString:OFF -Xep:ReferenceEquality:OFF -Xep:UnnecessaryLambda:OFF</lint.errorProne>

    <!-- The newest releases that still load in a Maven that runs on Java 17. -->
    <checkstyle.version>12.3.1</checkstyle.version>
    <google-java-format.version>1.28.0</google-java-format.version>

    <error-prone.version>2.50.0</error-prone.version>
    <nullaway.version>0.14.4</nullaway.version>
    <jmh.version>1.37</jmh.version>
  </properties>

  <dependencyManagement>
    <dependencies>
      <!-- jqwik 1.9 runs on JUnit Platform 1.x, which is JUnit 5. -->
      <dependency>
        <groupId>org.junit</groupId>
        <artifactId>junit-bom</artifactId>
        <version>5.14.5</version>
        <type>pom</type>
        <scope>import</scope>
      </dependency>
    </dependencies>
  </dependencyManagement>

  <dependencies>
    <dependency>
      <groupId>org.jspecify</groupId>
      <artifactId>jspecify</artifactId>
      <version>${jspecify.version}</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.junit.jupiter</groupId>
      <artifactId>junit-jupiter</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.assertj</groupId>
      <artifactId>assertj-core</artifactId>
      <version>3.27.7</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>net.jqwik</groupId>
      <artifactId>jqwik</artifactId>
      <version>1.9.3</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <testResources>
      <testResource>
        <directory>src/test/resources</directory>
      </testResource>
      <testResource>
        <directory>${test.shared}/resources</directory>
      </testResource>
    </testResources>

    <pluginManagement>
      <plugins>
        <plugin>
          <artifactId>maven-clean-plugin</artifactId>
          <version>3.5.0</version>
        </plugin>
        <plugin>
          <artifactId>maven-resources-plugin</artifactId>
          <version>3.3.1</version>
        </plugin>
        <plugin>
          <artifactId>maven-jar-plugin</artifactId>
          <!-- Later ones read module-info.class with Maven's own JDK, which fails on Java 17. -->
          <version>3.1.0</version>
          <configuration>
            <archive>
              <manifest>
                <addDefaultImplementationEntries>true</addDefaultImplementationEntries>
              </manifest>
            </archive>
          </configuration>
        </plugin>
        <!-- The libraries name these two plugins. A build without lint makes neither jar. -->
        <plugin>
          <artifactId>maven-source-plugin</artifactId>
          <version>3.4.0</version>
          <configuration>
            <skipSource>${lint.skip}</skipSource>
          </configuration>
          <executions>
            <execution>
              <phase>verify</phase>
              <goals>
                <goal>jar-no-fork</goal>
              </goals>
            </execution>
          </executions>
        </plugin>
        <plugin>
          <artifactId>maven-javadoc-plugin</artifactId>
          <version>3.12.0</version>
          <configuration>
            <skip>${lint.skip}</skip>
            <!-- A parameter or a result is described only where its name does not say enough. -->
            <doclint>all,-missing</doclint>
            <!-- Otherwise it reads module-info.class with Maven's own JDK, as the jar plugin does. -->
            <legacyMode>true</legacyMode>
            <quiet>true</quiet>
            <notimestamp>true</notimestamp>
            <detectOfflineLinks>false</detectOfflineLinks>
            <additionalJOptions>
              <option>-J-XX:+UseSerialGC</option>
              <option>-J-XX:TieredStopAtLevel=1</option>
            </additionalJOptions>
          </configuration>
          <executions>
            <execution>
              <phase>verify</phase>
              <goals>
                <goal>jar</goal>
              </goals>
            </execution>
          </executions>
        </plugin>
        <plugin>
          <artifactId>maven-install-plugin</artifactId>
          <version>3.2.0</version>
        </plugin>
        <plugin>
          <artifactId>maven-deploy-plugin</artifactId>
          <version>3.2.0</version>
        </plugin>
        <plugin>
          <artifactId>maven-site-plugin</artifactId>
          <version>3.22.0</version>
        </plugin>
        <plugin>
          <artifactId>maven-shade-plugin</artifactId>
          <version>3.6.2</version>
        </plugin>
        <plugin>
          <groupId>org.codehaus.mojo</groupId>
          <artifactId>exec-maven-plugin</artifactId>
          <version>3.6.4</version>
        </plugin>
      </plugins>
    </pluginManagement>

    <plugins>
      <plugin>
        <artifactId>maven-toolchains-plugin</artifactId>
        <version>3.3.0</version>
        <executions>
          <execution>
            <!-- Maven prints the id when no JDK matches, so it says what to do. -->
            <id>Gharial needs JDK 25 or later: install one, or point JAVA_HOME at it</id>
            <goals>
              <goal>select-jdk-toolchain</goal>
            </goals>
            <configuration>
              <version>[${maven.compiler.release},)</version>
              <!-- Select it even when Maven runs on it, or `java` would be looked up on PATH. -->
              <useJdk>Never</useJdk>
            </configuration>
          </execution>
        </executions>
      </plugin>

      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <version>3.14.1</version>
        <configuration>
          <!-- Error Prone needs the -J options below, which only a forked javac takes. -->
          <fork>true</fork>
          <showWarnings>true</showWarnings>
          <compilerArgs>
            <arg>-J-XX:+UseSerialGC</arg>
            <arg>-J-XX:TieredStopAtLevel=1</arg>
            <!-- The JVM takes a millisecond or more to link each new form of concatenation. -->
            <arg>-XDstringConcat=inline</arg>
          </compilerArgs>
        </configuration>
        <executions>
          <execution>
            <id>default-compile</id>
            <configuration>
              <compilerArgs combine.children="append">
                <arg>${lint.javac}</arg>
                <arg>${lint.warnings}</arg>
                <arg>-XDcompilePolicy=simple</arg>
                <arg>-XDaddTypeAnnotationsToSymbol=true</arg>
                <arg>--should-stop=ifError=FLOW</arg>
                <arg>${lint.errorProne}</arg>
                <arg>-J--add-exports=jdk.compiler/com.sun.tools.javac.api=ALL-UNNAMED</arg>
                <arg>-J--add-exports=jdk.compiler/com.sun.tools.javac.file=ALL-UNNAMED</arg>
                <arg>-J--add-exports=jdk.compiler/com.sun.tools.javac.main=ALL-UNNAMED</arg>
                <arg>-J--add-exports=jdk.compiler/com.sun.tools.javac.model=ALL-UNNAMED</arg>
                <arg>-J--add-exports=jdk.compiler/com.sun.tools.javac.parser=ALL-UNNAMED</arg>
                <arg>-J--add-exports=jdk.compiler/com.sun.tools.javac.processing=ALL-UNNAMED</arg>
                <arg>-J--add-exports=jdk.compiler/com.sun.tools.javac.tree=ALL-UNNAMED</arg>
                <arg>-J--add-exports=jdk.compiler/com.sun.tools.javac.util=ALL-UNNAMED</arg>
                <arg>-J--add-opens=jdk.compiler/com.sun.tools.javac.code=ALL-UNNAMED</arg>
                <arg>-J--add-opens=jdk.compiler/com.sun.tools.javac.comp=ALL-UNNAMED</arg>
              </compilerArgs>
              <annotationProcessorPaths>
                <path>
                  <groupId>com.google.errorprone</groupId>
                  <artifactId>error_prone_core</artifactId>
                  <version>${error-prone.version}</version>
                </path>
                <path>
                  <groupId>com.uber.nullaway</groupId>
                  <artifactId>nullaway</artifactId>
                  <version>${nullaway.version}</version>
                </path>
              </annotationProcessorPaths>
            </configuration>
          </execution>
          <execution>
            <id>default-testCompile</id>
            <configuration>
              <useModulePath>false</useModulePath>
              <proc>none</proc>
              <compileSourceRoots>
                <root>${project.build.testSourceDirectory}</root>
                <root>${test.shared}/java</root>
              </compileSourceRoots>
            </configuration>
          </execution>
        </executions>
      </plugin>

      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <version>3.5.6</version>
        <configuration>
          <useModulePath>false</useModulePath>
          <argLine>--enable-native-access=ALL-UNNAMED ${test.modules} ${test.jvmOptions}</argLine>
          <!-- The limit for jqwik properties, which Jupiter's time-out does not reach. -->
          <forkedProcessTimeoutInSeconds>900</forkedProcessTimeoutInSeconds>
          <systemPropertyVariables>
            <test.seed>${test.seed}</test.seed>
            <java.util.logging.config.file>${test.shared}/logging.properties</java.util.logging.config.file>
          </systemPropertyVariables>
          <includes>
            <include>**/*Test.java</include>
            <include>**/*Properties.java</include>
          </includes>
          <properties>
            <!-- A test runs on a thread of its own, so that a spinning one can still time out. -->
            <configurationParameters>
              junit.jupiter.execution.timeout.testable.method.default = ${test.timeout}
              junit.jupiter.execution.timeout.thread.mode.default = SEPARATE_THREAD
              jqwik.database =
              jqwik.reporting.onlyfailures = true
            </configurationParameters>
          </properties>
        </configuration>
      </plugin>

      <plugin>
        <groupId>com.diffplug.spotless</groupId>
        <artifactId>spotless-maven-plugin</artifactId>
        <version>3.5.1</version>
        <configuration>
          <skip>${lint.skip}</skip>
          <java>
            <!-- The last two are in no module, so the parent and the runtime check them. -->
            <includes>
              <include>src/*/java/**/*.java</include>
              <include>.config/test/java/**/*.java</include>
              <include>examples/*/src/**/*.java</include>
            </includes>
            <googleJavaFormat>
              <version>${google-java-format.version}</version>
            </googleJavaFormat>
          </java>
        </configuration>
        <executions>
          <execution>
            <phase>verify</phase>
            <goals>
              <goal>check</goal>
            </goals>
          </execution>
        </executions>
      </plugin>

      <plugin>
        <artifactId>maven-checkstyle-plugin</artifactId>
        <version>3.6.0</version>
        <dependencies>
          <dependency>
            <groupId>com.puppycrawl.tools</groupId>
            <artifactId>checkstyle</artifactId>
            <version>${checkstyle.version}</version>
          </dependency>
        </dependencies>
        <configuration>
          <skip>${lint.skip}</skip>
          <configLocation>${maven.multiModuleProjectDirectory}/.config/checkstyle.xml</configLocation>
          <!-- Named, so that JMH's generated sources are left out. -->
          <sourceDirectories>
            <directory>${project.build.sourceDirectory}</directory>
            <directory>${project.build.testSourceDirectory}</directory>
            <directory>${project.basedir}/.config/test/java</directory>
            <directory>${project.basedir}/examples/embed/src</directory>
          </sourceDirectories>
          <excludes>**/module-info.java</excludes>
          <includeResources>false</includeResources>
          <includeTestResources>false</includeTestResources>
        </configuration>
        <executions>
          <execution>
            <phase>verify</phase>
            <goals>
              <goal>check</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <!-- -Pjcstress: no tests or lint; runtime/races/pom.xml runs jcstress. -->
    <profile>
      <id>jcstress</id>
      <properties>
        <maven.test.skip>true</maven.test.skip>
        <lint.skip>true</lint.skip>
        <lint.warnings>${lint.javac}</lint.warnings>
        <lint.errorProne>${lint.javac}</lint.errorProne>
      </properties>
    </profile>

    <!-- -Pfuzz: no tests or lint; runtime/fuzz/pom.xml runs Jazzer. -->
    <profile>
      <id>fuzz</id>
      <properties>
        <maven.test.skip>true</maven.test.skip>
        <lint.skip>true</lint.skip>
        <lint.warnings>${lint.javac}</lint.warnings>
        <lint.errorProne>${lint.javac}</lint.errorProne>
      </properties>
    </profile>

    <!-- -Dfast: no Error Prone, Spotless or Checkstyle, and warnings are not errors. An argument
         to javac cannot be empty, so those that are turned off repeat a harmless one. -->
    <profile>
      <id>fast</id>
      <activation>
        <property>
          <name>fast</name>
        </property>
      </activation>
      <properties>
        <lint.skip>true</lint.skip>
        <lint.warnings>${lint.javac}</lint.warnings>
        <lint.errorProne>${lint.javac}</lint.errorProne>
      </properties>
    </profile>

    <!-- -Pbench: no tests or lint either; benchmarks/pom.xml runs the suite. -->
    <profile>
      <id>bench</id>
      <properties>
        <maven.test.skip>true</maven.test.skip>
        <lint.skip>true</lint.skip>
        <lint.warnings>${lint.javac}</lint.warnings>
        <lint.errorProne>${lint.javac}</lint.errorProne>
      </properties>
    </profile>

    <!-- -Pprofile: likewise, and runs gharial profile on profile.target. -->
    <profile>
      <id>profile</id>
      <properties>
        <maven.test.skip>true</maven.test.skip>
        <lint.skip>true</lint.skip>
        <lint.warnings>${lint.javac}</lint.warnings>
        <lint.errorProne>${lint.javac}</lint.errorProne>
      </properties>
    </profile>
  </profiles>
</project>
