package io.actorboot.erlang.internal.stack;

import io.actorboot.erlang.internal.term.Printer;
import io.actorboot.erlang.internal.wire.AcceptingHandshake;
import io.actorboot.erlang.internal.wire.Capabilities;
import io.actorboot.erlang.internal.wire.Dialogue;
import io.actorboot.erlang.internal.wire.Lobby;
import io.actorboot.net.spi.Pipe;
import io.actorboot.remote.Acceptor;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;

/** Deals with those who dial this node. What has proved no cookie changes no connection. */
final class Doorway {

    private static final int WARNINGS_PER_WINDOW = 10;
    private static final Duration WINDOW = Duration.ofSeconds(10);

    private final ErlangStack stack;
    private final Lobby lobby = new Lobby();

    /** Those that have been told to go on, and may be over by now. */
    private final List<Visit> visits = new ArrayList<>();

    private int warnings;

    Doorway(ErlangStack stack) {
        this.stack = stack;
    }

    void enter(Pipe pipe, Acceptor acceptor, boolean tls) {
        Visit visit = new Visit(pipe, acceptor, tls);
        lobby.enter(visit.dialogue);
        new AcceptingHandshake(visit.dialogue, stack.self, visit).start();
    }

    /** Whether a node of this name is in the middle of a handshake here. */
    boolean isVisitedBy(String name) {
        return visits.stream().anyMatch(visit -> !visit.dialogue.isOver() && name.equals(visit.claimed));
    }

    void close() {
        lobby.close();
    }

    /** At a limited rate, since anybody can cause it. */
    private void warn(String who, String reason) {
        Logger log = stack.host.log();
        if (++warnings == 1) {
            stack.after(WINDOW.toNanos(), () -> {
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

    private final class Visit implements AcceptingHandshake.Door {

        final Dialogue dialogue;
        private final Acceptor acceptor;
        private final boolean tls;
        private final String address;
        private @Nullable String claimed;

        Visit(Pipe pipe, Acceptor acceptor, boolean tls) {
            this.acceptor = acceptor;
            this.tls = tls;
            this.address = pipe.address();
            this.dialogue = new Dialogue(pipe, ErlangStack.prefixFor(tls), stack.time, this::failed);
        }

        private void failed(String reason) {
            if (claimed != null) {
                warn("the Erlang node " + Printer.atom(claimed) + " at " + address, reason);
            } else if (!reason.equals(Pipe.CLOSED_BY_PEER)) { // as a probe does
                warn("an Erlang node at " + address, reason);
            }
        }

        @Override
        public @Nullable String whyUnwelcome(String name) {
            claimed = name;
            if (!ErlangStack.isNodeName(name) || name.equals(stack.self.node())) {
                return "that is not the name of another node";
            }
            return stack.speaksTo(name)
                    ? null
                    : "the pattern of Erlang nodes (actor.erlang.match) does not match its name";
        }

        @Override
        public AcceptingHandshake.Status statusFor(String name) {
            visits.removeIf(visit -> visit.dialogue.isOver());
            visits.add(this);
            ErlangConnection present = stack.connections.get(name);
            if (present != null && present.isUp()) {
                return AcceptingHandshake.Status.ALIVE;
            }
            if (present == null || !present.isInHandshake()) {
                return AcceptingHandshake.Status.OK;
            }
            return name.compareTo(stack.self.node()) > 0
                    ? AcceptingHandshake.Status.OK_SIMULTANEOUS
                    : AcceptingHandshake.Status.NOK;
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
        public void admit(String name, Capabilities theirs) {
            ErlangConnection present = stack.connections.get(name);
            if (present != null && present.isUp()) {
                present.end("it has restarted, or has given the connection up and dialled anew", false);
            }
            if (stack.host.admit(name, stack) instanceof ErlangConnection connection) {
                connection.establish(dialogue, theirs, false, tls);
            } else {
                dialogue.fail("this node is closing, or has a native connection to a node of that name");
            }
        }
    }
}
