package io.actorboot.net.internal.stack;

import io.actorboot.net.internal.bytes.Texts;
import io.actorboot.net.internal.wire.DiallingHandshake;
import io.actorboot.net.internal.wire.Refusal;
import io.actorboot.net.internal.wire.Terms;
import io.actorboot.net.internal.wire.Wire;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Tries the ways to a node one after another, and then opens the rest of the links on the way that has worked. */
final class Dialler {

    /** When both nodes dial, the loser gives the winner's link this long to come before it tries again. */
    private static final Duration CROSSED_PAUSE = Duration.ofMillis(200);

    private static final int CROSSED_TRIES = 25;

    private final NativeStack stack;
    private final NativeConnection connection;
    private final Ways ways;

    /** One step hands on to the next, so no two threads use these at once. */
    private int crossings;

    private @Nullable String refused;

    Dialler(NativeStack stack, NativeConnection connection) {
        this.stack = stack;
        this.connection = connection;
        this.ways = new Ways(stack, connection.peer.name());
    }

    void tryNext() {
        if (!connection.needsDialling()) {
            return;
        }
        Way way = ways.next();
        if (way != null) {
            open(way, new First(way));
        } else {
            connection.giveUp(
                    ways.failures.isEmpty() ? "no route matches it" : "tried " + String.join("; ", ways.failures));
        }
    }

    private void open(Way way, DiallingHandshake.Caller caller) {
        connection.peer.log().debug("{} dials {} by {}", stack.nodeName, connection.peer.name(), way.label());
        var unused = CompletableFuture.completedFuture(way)
                .thenCompose(own -> own.pipes().get())
                .whenComplete((pipe, failure) -> {
                    if (failure != null) {
                        caller.failed(Texts.of(failure), null);
                    } else {
                        new DiallingHandshake(pipe, way.cookie(), stack.nodeName, connection.peer.name(), caller)
                                .start(stack.time);
                    }
                });
    }

    private final class First implements DiallingHandshake.Caller {

        private final Way way;

        First(Way way) {
            this.way = way;
        }

        @Override
        public @Nullable Terms commit() {
            return connection.commit(way.flags());
        }

        @Override
        public void welcomed(Terms theirs, Wire wire) {
            if (refused != null) {
                connection
                        .peer
                        .log()
                        .warn(
                                "{} was refused on another way to {}: {}",
                                stack.nodeName,
                                connection.peer.name(),
                                refused);
            }
            int links = connection.welcomedFirst(theirs, way.flags(), wire);
            for (int link = 1; link < links; link++) {
                Further further = new Further(way, link);
                stack.inBackground(() -> open(way, further));
            }
        }

        @Override
        public void failed(String reason, @Nullable Refusal refusal) {
            connection.withdraw();
            if (refusal == Refusal.CROSSED && ++crossings < CROSSED_TRIES) {
                stack.time.schedule(
                        CROSSED_PAUSE.toNanos(),
                        () -> stack.inBackground(() -> {
                            if (connection.needsDialling()) {
                                open(way, this);
                            }
                        }));
            } else {
                ways.failures.add(way.label() + ": " + reason);
                refused = refusal == null ? refused : ways.failures.getLast();
                stack.inBackground(Dialler.this::tryNext);
            }
        }
    }

    private final class Further implements DiallingHandshake.Caller {

        private final Way way;
        private final int link;

        Further(Way way, int link) {
            this.way = way;
            this.link = link;
        }

        @Override
        public @Nullable Terms commit() {
            return connection.termsOfFurther(link);
        }

        @Override
        public void welcomed(Terms theirs, Wire wire) {
            connection.welcomedFurther(link, wire);
        }

        @Override
        public void failed(String reason, @Nullable Refusal refusal) {
            connection.end("a further link by " + way.label() + " has failed: " + reason, false);
        }
    }
}
