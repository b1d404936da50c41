<configuration>
  <!-- Tests crash thousands of processes on purpose. They read the log through TestNode, and none of it is printed. -->
  <statusListener class="ch.qos.logback.core.status.NopStatusListener"/>
  <appender name="none" class="ch.qos.logback.core.helpers.NOPAppender"/>
  <root level="INFO">
    <appender-ref ref="none"/>
  </root>
</configuration>
