<?xml version="1.0" encoding="UTF-8"?>
<!-- Builds the plugin's Kotlin with the SDK's, as its build.gradle does, and runs it under Robolectric. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <groupId>dev.tessera</groupId>
  <artifactId>tessera-flutter-checks</artifactId>
  <version>0</version>

  <properties>
    <sdk>${project.basedir}/../../../sdk</sdk>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
    <kotlin.compiler.daemon>false</kotlin.compiler.daemon>
    <kotlin.compiler.jvmTarget>17</kotlin.compiler.jvmTarget>
    <maven.compiler.source>17</maven.compiler.source>
    <maven.compiler.target>17</maven.compiler.target>
  </properties>

  <dependencies>
    <dependency>
      <groupId>org.jetbrains.kotlin</groupId>
      <artifactId>kotlin-stdlib</artifactId>
      <version>2.0.21</version>
    </dependency>
    <dependency>
      <groupId>org.robolectric</groupId>
      <artifactId>android-all</artifactId>
      <version>15-robolectric-13954326</version>
    </dependency>
    <dependency>
      <groupId>junit</groupId>
      <artifactId>junit</artifactId>
      <version>4.13.2</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.robolectric</groupId>
      <artifactId>robolectric</artifactId>
      <version>4.17</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <sourceDirectory>../stand-ins/java</sourceDirectory>
    <plugins>
      <!-- Maven cannot put an Android archive on a class path, so their classes are taken out. -->
      <plugin>
        <artifactId>maven-antrun-plugin</artifactId>
        <version>3.1.0</version>
        <executions>
          <execution>
            <phase>generate-test-sources</phase>
            <goals><goal>run</goal></goals>
            <configuration>
              <target>
                <unzip src="${androidx.test:monitor:aar}" dest="target/monitor" />
                <unzip src="${androidx.test.espresso:espresso-idling-resource:aar}" dest="target/idling" />
                <unzip dest="target/test-classes"><fileset dir="target" includes="*/classes.jar" /></unzip>
              </target>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <groupId>org.jetbrains.kotlin</groupId>
        <artifactId>kotlin-maven-plugin</artifactId>
        <version>2.2.21</version>
        <executions>
          <execution>
            <phase>process-test-sources</phase>
            <goals><goal>test-compile</goal></goals>
            <configuration>
              <sourceDirs>
                <dir>${sdk}/android/src/main/kotlin</dir>
                <dir>${sdk}/flutter/android/src/main/kotlin</dir>
                <dir>PluginTest.kt</dir>
                <dir>target/Snippets.kt</dir>
              </sourceDirs>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <groupId>com.github.gantsign.maven</groupId>
        <artifactId>ktlint-maven-plugin</artifactId>
        <version>3.7.1</version>
        <configuration>
          <sourceRoots><root>${sdk}/flutter/android/src</root></sourceRoots>
          <includeTestSources>false</includeTestSources>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <version>3.5.4</version>
        <configuration>
          <argLine>-XX:TieredStopAtLevel=1 --add-opens=java.base/java.io=ALL-UNNAMED --add-opens=java.base/jdk.internal.access=ALL-UNNAMED</argLine>
          <systemPropertyVariables>
            <robolectric.conscryptMode>OFF</robolectric.conscryptMode>
          </systemPropertyVariables>
          <includes><include>dev/tessera/flutter/*Test</include></includes>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
