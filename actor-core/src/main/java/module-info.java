/** The actor runtime. */
module io.actorboot {
    requires java.management;
    requires org.slf4j;
    requires static transitive org.jspecify;

    exports io.actorboot;
    exports io.actorboot.spi;
    exports io.actorboot.supervision;
}
