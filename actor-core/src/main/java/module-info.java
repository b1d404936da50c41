/** The core of Actor Boot, which runs actors with or without Spring. */
module io.actorboot {
    requires java.management;
    requires static ch.qos.logback.classic;
    requires static ch.qos.logback.core;
    requires static jdk.jfr;
    requires transitive org.slf4j;
    requires static transitive org.jspecify;

    exports io.actorboot;
    exports io.actorboot.cluster;
    exports io.actorboot.cron;
    exports io.actorboot.io;
    exports io.actorboot.log;
    exports io.actorboot.remote;
    exports io.actorboot.spi;
    exports io.actorboot.spi.cluster;
    exports io.actorboot.spi.inspect;
    exports io.actorboot.spi.io;
    exports io.actorboot.spi.testing;
    exports io.actorboot.spi.transport;
    exports io.actorboot.supervision;

    uses io.actorboot.spi.Coroutines;
    uses io.actorboot.spi.CronDialect;
    uses io.actorboot.spi.transport.Stack.Provider;
}
