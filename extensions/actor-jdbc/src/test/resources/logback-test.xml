<configuration>
  <!-- Spring Boot's own defaults, in place of the silent ones that come with the tests of the core. -->
  <statusListener class="ch.qos.logback.core.status.NopStatusListener"/>
  <include resource="org/springframework/boot/logging/logback/defaults.xml"/>
  <include resource="org/springframework/boot/logging/logback/console-appender.xml"/>
  <root level="INFO">
    <appender-ref ref="CONSOLE"/>
  </root>
</configuration>
