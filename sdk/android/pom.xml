<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <groupId>dev.tessera</groupId>
  <artifactId>tessera-android</artifactId>
  <version>0.2.0</version>
  <name>Tessera for Android</name>
  <description>Taps, installs and time on screen of Android widgets, with signed deep links</description>

  <properties>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
    <!-- An older language and library than the compiler's, so that apps on Kotlin 2.0 can take the JAR. -->
    <kotlin.compiler.languageVersion>2.0</kotlin.compiler.languageVersion>
    <kotlin.compiler.apiVersion>2.0</kotlin.compiler.apiVersion>
    <kotlin.compiler.jvmTarget>1.8</kotlin.compiler.jvmTarget>
    <kotlin.compiler.daemon>false</kotlin.compiler.daemon>
    <maven.compiler.source>8</maven.compiler.source>
    <maven.compiler.target>8</maven.compiler.target>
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
      <scope>provided</scope>
    </dependency>
  </dependencies>

  <build>
    <finalName>${project.artifactId}</finalName>
    <sourceDirectory>src/main/kotlin</sourceDirectory>
    <testSourceDirectory>example/java</testSourceDirectory>
    <plugins>
      <plugin>
        <groupId>org.jetbrains.kotlin</groupId>
        <artifactId>kotlin-maven-plugin</artifactId>
        <version>2.2.21</version>
        <executions>
          <execution>
            <id>compile</id>
            <phase>process-sources</phase>
            <goals><goal>compile</goal></goals>
            <configuration>
              <args>
                <arg>-Werror</arg>
                <arg>-Xexplicit-api=strict</arg>
                <arg>-Xsuppress-version-warnings</arg>
              </args>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <!-- Apart, so that building the JAR downloads none of this. `npm run test:android` turns it on. -->
    <profile>
      <id>checks</id>
      <dependencies>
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
        <dependency>
          <groupId>androidx.glance</groupId>
          <artifactId>glance</artifactId>
          <version>1.1.1</version>
          <type>aar</type>
          <scope>test</scope>
          <exclusions>
            <exclusion><groupId>*</groupId><artifactId>*</artifactId></exclusion>
          </exclusions>
        </dependency>
        <dependency>
          <groupId>androidx.glance</groupId>
          <artifactId>glance-appwidget</artifactId>
          <version>1.1.1</version>
          <type>aar</type>
          <scope>test</scope>
          <exclusions>
            <exclusion><groupId>*</groupId><artifactId>*</artifactId></exclusion>
          </exclusions>
        </dependency>
        <dependency>
          <groupId>androidx.compose.runtime</groupId>
          <artifactId>runtime-android</artifactId>
          <version>1.6.0</version>
          <type>aar</type>
          <scope>test</scope>
          <exclusions>
            <exclusion><groupId>*</groupId><artifactId>*</artifactId></exclusion>
          </exclusions>
        </dependency>
      </dependencies>
      <build>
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
                    <macrodef name="add">
                      <attribute name="aar" />
                      <sequential>
                        <unzip src="@{aar}" dest="target/aar"><patternset includes="classes.jar" /></unzip>
                        <unzip src="target/aar/classes.jar" dest="target/test-classes" />
                      </sequential>
                    </macrodef>
                    <add aar="${androidx.test:monitor:aar}" />
                    <add aar="${androidx.test.espresso:espresso-idling-resource:aar}" />
                    <add aar="${androidx.glance:glance:aar}" />
                    <add aar="${androidx.glance:glance-appwidget:aar}" />
                    <add aar="${androidx.compose.runtime:runtime-android:aar}" />
                  </target>
                </configuration>
              </execution>
            </executions>
          </plugin>
          <plugin>
            <groupId>org.jetbrains.kotlin</groupId>
            <artifactId>kotlin-maven-plugin</artifactId>
            <executions>
              <execution>
                <id>test-compile</id>
                <phase>process-test-sources</phase>
                <goals><goal>test-compile</goal></goals>
                <configuration>
                  <sourceDirs>
                    <dir>src/test/kotlin</dir>
                    <dir>example/kotlin</dir>
                    <dir>target/snippets</dir>
                  </sourceDirs>
                  <args>
                    <arg>-Xsuppress-version-warnings</arg>
                  </args>
                </configuration>
              </execution>
            </executions>
          </plugin>
          <!-- The framework that it is compiled against has later and hidden members too. This allows only API 23. -->
          <plugin>
            <groupId>org.codehaus.mojo</groupId>
            <artifactId>animal-sniffer-maven-plugin</artifactId>
            <version>1.28</version>
            <executions>
              <execution>
                <phase>process-classes</phase>
                <goals><goal>check</goal></goals>
                <configuration>
                  <signature>
                    <groupId>net.sf.androidscents.signature</groupId>
                    <artifactId>android-api-level-23</artifactId>
                    <version>6.0_r3</version>
                  </signature>
                  <excludeDependencies>
                    <excludeDependency>org.robolectric:android-all</excludeDependency>
                  </excludeDependencies>
                </configuration>
              </execution>
            </executions>
          </plugin>
          <plugin>
            <groupId>com.github.gantsign.maven</groupId>
            <artifactId>ktlint-maven-plugin</artifactId>
            <version>3.7.1</version>
            <configuration>
              <sourceRoots>
                <root>${project.basedir}/src</root>
                <root>${project.basedir}/example</root>
              </sourceRoots>
              <includeTestSources>false</includeTestSources>
            </configuration>
            <executions>
              <execution>
                <goals><goal>check</goal></goals>
              </execution>
            </executions>
          </plugin>
          <plugin>
            <artifactId>maven-surefire-plugin</artifactId>
            <version>3.5.4</version>
            <configuration>
              <argLine>-XX:TieredStopAtLevel=1 --enable-native-access=ALL-UNNAMED --add-opens=java.base/java.io=ALL-UNNAMED --add-opens=java.base/jdk.internal.access=ALL-UNNAMED</argLine>
              <systemPropertyVariables>
                <robolectric.conscryptMode>OFF</robolectric.conscryptMode>
              </systemPropertyVariables>
              <includes>
                <include>dev/tessera/*Test</include>
              </includes>
            </configuration>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
