package io.actorboot.net;

import io.actorboot.ActorNode;
import io.actorboot.net.testing.Ports;
import io.actorboot.remote.Acceptor;
import io.actorboot.remote.Flag;
import io.actorboot.remote.Flags;
import io.actorboot.remote.NetworkSpec;
import io.actorboot.remote.NodeRoute;
import io.actorboot.remote.PeerInfo;
import java.util.regex.Pattern;

/** Nodes on loopback, with a registrar on a port of this test run's own. */
final class Nets {

    static final String COOKIE = "a cookie for tests";
    static final EmbeddedRegistrar REGISTRAR = EmbeddedRegistrar.onPort(Ports.free());

    private Nets() {}

    static NetworkSpec spec() {
        return NetworkSpec.enabled(COOKIE).withRegistrar(REGISTRAR).withAcceptor(Acceptor.onPort(0));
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
