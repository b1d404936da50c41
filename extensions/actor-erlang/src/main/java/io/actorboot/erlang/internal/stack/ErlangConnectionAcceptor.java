package io.actorboot.erlang.internal.stack;

import io.actorboot.erlang.internal.term.TermPrinter;
import io.actorboot.erlang.internal.wire.Capabilities;
import io.actorboot.erlang.internal.wire.ErlangAcceptingHandshake;
import io.actorboot.erlang.internal.wire.PendingSetupChannels;
import io.actorboot.erlang.internal.wire.SetupChannel;
import io.actorboot.net.spi.Pipe;
import io.actorboot.remote.Acceptor;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;

/**
 * Runs the handshakes of Erlang nodes that dial this node. A peer cannot affect an existing connection until it has
 * proved that it knows the cookie.
 */
final class ErlangConnectionAcceptor {

    private static final int WARNINGS_PER_WINDOW = 10;
    private static final Duration WINDOW = Duration.ofSeconds(10);

    private final ErlangStack stack;
    private final PendingSetupChannels pendingChannels = new PendingSetupChannels();

    /** The handshakes that have been given a status. Some of them may have ended since. */
    private final List<InboundAttempt> attempts = new ArrayList<>();

    private int warnings;

    ErlangConnectionAcceptor(ErlangStack stack) {
        this.stack = stack;
    }

    void accept(Pipe pipe, Acceptor acceptor, boolean tls) {
        InboundAttempt attempt = new InboundAttempt(pipe, acceptor, tls);
        pendingChannels.add(attempt.channel);
        new ErlangAcceptingHandshake(attempt.channel, stack.self, attempt).start();
    }

    /** Returns whether an inbound handshake from the named node is in progress. */
    boolean hasHandshakeFrom(String name) {
        return attempts.stream().anyMatch(attempt -> !attempt.channel.isDone() && name.equals(attempt.claimedName));
    }

    void close() {
        pendingChannels.close();
    }

    /** Logs a refusal. The rate is limited, because anybody can cause a refusal. */
    private void warn(String who, String reason) {
        Logger log = stack.host.log();
        if (++warnings == 1) {
            stack.schedule(WINDOW.toNanos(), () -> {
                if (warnings > WARNINGS_PER_WINDOW) {
                    log.warn(
                            "{} has refused {} more Erlang nodes within 10 s",
                            stack.self.node(),
                            warnings - WARNINGS_PER_WINDOW);
                }
                warnings = 0;
            });
        }
        if (warnings <= WARNINGS_PER_WINDOW) {
            log.warn("{} has refused {}: {}", stack.self.node(), who, reason);
        }
    }

    private final class InboundAttempt implements ErlangAcceptingHandshake.AdmissionPolicy {

        final SetupChannel channel;
        private final Acceptor acceptor;
        private final boolean tls;
        private final String address;
        private @Nullable String claimedName;

        InboundAttempt(Pipe pipe, Acceptor acceptor, boolean tls) {
            this.acceptor = acceptor;
            this.tls = tls;
            this.address = pipe.address();
            this.channel = new SetupChannel(pipe, ErlangStack.lengthPrefixSize(tls), stack.time, this::failed);
        }

        private void failed(String reason) {
            if (claimedName != null) {
                warn("the Erlang node " + TermPrinter.atom(claimedName) + " at " + address, reason);
            } else if (!reason.equals(Pipe.CLOSED_BY_PEER)) {
                // A health probe connects and closes at once, which needs no warning.
                warn("an Erlang node at " + address, reason);
            }
        }

        @Override
        public @Nullable String refusalReason(String name) {
            claimedName = name;
            if (!ErlangStack.isNodeName(name) || name.equals(stack.self.node())) {
                return "that is not the name of another node";
            }
            return stack.handlesNode(name)
                    ? null
                    : "the pattern of Erlang nodes (actor.erlang.match) does not match its name";
        }

        @Override
        public ErlangAcceptingHandshake.Status statusFor(String name) {
            attempts.removeIf(attempt -> attempt.channel.isDone());
            attempts.add(this);
            ErlangConnection existing = stack.connections.get(name);
            if (existing != null && existing.isUp()) {
                return ErlangAcceptingHandshake.Status.ALIVE;
            }
            if (existing == null || !existing.isInHandshake()) {
                return ErlangAcceptingHandshake.Status.OK;
            }
            return name.compareTo(stack.self.node()) > 0
                    ? ErlangAcceptingHandshake.Status.OK_SIMULTANEOUS
                    : ErlangAcceptingHandshake.Status.NOK;
        }

        @Override
        public String cookieOf(String name) {
            return acceptor.cookie()
                    .or(() -> stack.routesTo(name).stream()
                            .flatMap(route -> route.cookie().stream())
                            .findFirst())
                    .orElse(stack.settings.cookie);
        }

        @Override
        public void admit(String name, Capabilities peerCapabilities) {
            ErlangConnection existing = stack.connections.get(name);
            if (existing != null && existing.isUp()) {
                existing.end("it has restarted, or has given the connection up and dialled anew", false);
            }
            if (stack.host.admit(name, stack) instanceof ErlangConnection connection) {
                connection.establish(channel, peerCapabilities, false, tls);
            } else {
                channel.fail("this node is closing, or has a native connection to a node of that name");
            }
        }
    }
}
