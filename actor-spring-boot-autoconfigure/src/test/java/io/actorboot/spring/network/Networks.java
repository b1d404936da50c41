package io.actorboot.spring.network;

import io.actorboot.net.testing.Ports;
import java.util.stream.Stream;

/** The properties of test nodes: on loopback, with a registrar on a port of this test run's own. */
public final class Networks {

    private static final int REGISTRAR = Ports.free();

    private Networks() {}

    public static String[] node(String name, String... more) {
        return Stream.concat(
                        Stream.of(
                                "actor.node.name=" + name,
                                "actor.network.mode=enabled",
                                "actor.network.cookie=a cookie for tests",
                                "actor.network.acceptors[0].port=0",
                                "actor.network.registrar.port=" + REGISTRAR),
                        Stream.of(more))
                .toArray(String[]::new);
    }
}
