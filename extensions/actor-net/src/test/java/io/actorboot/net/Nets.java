package io.actorboot.net;

import io.actorboot.ActorNode;
import io.actorboot.remote.Acceptor;
import io.actorboot.remote.Flag;
import io.actorboot.remote.Flags;
import io.actorboot.remote.NetworkSpec;
import io.actorboot.remote.NodeRoute;
import io.actorboot.remote.PeerInfo;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Pattern;

/** Nodes on loopback, with a registrar on a port of this test run's own. */
final class Nets {

    static final String COOKIE = "a cookie for tests";
    static final EmbeddedRegistrar REGISTRAR = EmbeddedRegistrar.onPort(freePort());

    private Nets() {}

    static NetworkSpec spec() {
        return NetworkSpec.enabled(COOKIE).withRegistrar(REGISTRAR).withAcceptor(Acceptor.onPort(0));
    }

    /** The port is below the ephemeral range, so that no other socket takes it while it is unused. */
    static int freePort() {
        while (true) {
            int port = ThreadLocalRandom.current().nextInt(20_000, 32_000);
            if (isFree(port)) {
                return port;
            }
        }
    }

    private static boolean isFree(int port) {
        InetAddress loopback = InetAddress.getLoopbackAddress();
        try (ServerSocket tcp = new ServerSocket(port, 1, loopback);
                DatagramSocket udp = new DatagramSocket(port, loopback)) {
            return true;
        } catch (IOException taken) {
            return false;
        }
    }

    static int portOf(ActorNode node) {
        return node.network().acceptors().getFirst().port();
    }

    static NodeRoute routeTo(ActorNode node) {
        return NodeRoute.matching(Pattern.quote(node.name()));
    }

    static Flags with(Flag flag) {
        return Flags.defaults().with(flag, true);
    }

    static PeerInfo connection(ActorNode from, ActorNode to) {
        return from.network().node(to.name()).connection().orElseThrow();
    }
}
