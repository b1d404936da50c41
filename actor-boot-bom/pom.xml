<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <!-- It has no parent, or it would pass on the versions of all that this project builds and tests with. -->
  <groupId>io.actorboot</groupId>
  <artifactId>actor-boot-bom</artifactId>
  <version>0.1.0-SNAPSHOT</version>
  <packaging>pom</packaging>

  <name>Actor Boot BOM</name>
  <description>One version for all of Actor Boot's modules</description>

  <licenses>
    <license>
      <name>Apache-2.0</name>
      <url>https://www.apache.org/licenses/LICENSE-2.0</url>
    </license>
  </licenses>

  <developers>
    <developer>
      <name>The Actor Boot maintainers</name>
    </developer>
  </developers>

  <dependencyManagement>
    <dependencies>
      <dependency>
        <groupId>io.actorboot</groupId>
        <artifactId>actor-core</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.actorboot</groupId>
        <artifactId>actor-erlang</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.actorboot</groupId>
        <artifactId>actor-etcd</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.actorboot</groupId>
        <artifactId>actor-net</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.actorboot</groupId>
        <artifactId>actor-observer</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.actorboot</groupId>
        <artifactId>actor-spring-boot-autoconfigure</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.actorboot</groupId>
        <artifactId>actor-spring-boot-starter</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.actorboot</groupId>
        <artifactId>actor-test</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.actorboot</groupId>
        <artifactId>actor-jdbc</artifactId>
        <version>${project.version}</version>
      </dependency>
    </dependencies>
  </dependencyManagement>

  <build>
    <pluginManagement>
      <plugins>
        <plugin>
          <artifactId>maven-install-plugin</artifactId>
          <version>3.1.4</version>
        </plugin>
        <plugin>
          <artifactId>maven-deploy-plugin</artifactId>
          <version>3.1.4</version>
        </plugin>
      </plugins>
    </pluginManagement>
    <plugins>
      <plugin>
        <!-- There is nothing to format, but "mvn spotless:apply" fails on a module that lacks the plugin. -->
        <groupId>com.diffplug.spotless</groupId>
        <artifactId>spotless-maven-plugin</artifactId>
        <version>3.11.0</version>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <profile>
      <!-- Signs what is published with the default key of GnuPG, as a public repository requires. -->
      <id>sign</id>
      <build>
        <plugins>
          <plugin>
            <artifactId>maven-gpg-plugin</artifactId>
            <version>3.2.8</version>
            <executions>
              <execution>
                <goals>
                  <goal>sign</goal>
                </goals>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
