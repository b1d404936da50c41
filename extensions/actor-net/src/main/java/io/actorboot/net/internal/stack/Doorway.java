package io.actorboot.net.internal.stack;

import io.actorboot.net.internal.wire.AcceptingHandshake;
import io.actorboot.net.internal.wire.Handshake;
import io.actorboot.net.internal.wire.Refusal;
import io.actorboot.net.internal.wire.Terms;
import io.actorboot.net.internal.wire.Wire;
import io.actorboot.net.spi.Pipe;
import io.actorboot.remote.Acceptor;
import io.actorboot.remote.Flag;
import io.actorboot.remote.Flags;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SequencedMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;

/** Deals with those who dial a node: it bounds how many are unproven, and gives the proven ones their connection. */
final class Doorway {

    private static final int MAX_UNPROVEN = 256;
    private static final int WARNINGS_PER_WINDOW = 10;
    private static final Duration WINDOW = Duration.ofSeconds(10);

    private final NativeStack stack;
    private final AtomicInteger warnings = new AtomicInteger();

    /** Oldest first. Guarded by itself. */
    private final SequencedMap<Pipe, Handshake> unproven = new LinkedHashMap<>();

    Doorway(NativeStack stack) {
        this.stack = stack;
    }

    /**
     * In a task of the pipe. The oldest makes room: refusing the newest would let idle sockets keep every node out.
     *
     * @param relays what this node accepts from the relay, if the pipe comes through one. The peer gets no more.
     */
    void enter(Pipe pipe, Acceptor acceptor, @Nullable Flags relays) {
        String cookie = acceptor.cookie().orElseGet(stack.host::cookie);
        Handshake handshake = new AcceptingHandshake(
                pipe,
                cookie,
                stack.nodeName,
                new Visit(pipe, name -> within(stack.flagsFor(name, acceptor.flags(), cookie), relays)));
        handshake.start(stack.time);
        Map.Entry<Pipe, Handshake> oldest;
        synchronized (unproven) {
            unproven.put(pipe, handshake);
            oldest = unproven.size() > MAX_UNPROVEN ? unproven.pollFirstEntry() : null;
        }
        if (oldest != null) {
            oldest.getValue().giveUp("more than " + MAX_UNPROVEN + " handshakes are under way");
        }
    }

    private static Flags within(Flags flags, @Nullable Flags most) {
        Flags capped = flags;
        for (Flag flag : Flag.values()) {
            capped = most == null || most.has(flag) ? capped : capped.with(flag, false);
        }
        return capped;
    }

    void close() {
        List<Handshake> all;
        synchronized (unproven) {
            all = List.copyOf(unproven.values());
        }
        all.forEach(handshake -> handshake.giveUp("this node is closing"));
    }

    /** At a limited rate, since anybody can cause it. */
    void warn(String who, String reason) {
        Logger log = stack.host.log();
        int count = warnings.incrementAndGet();
        if (count == 1) {
            stack.time.schedule(WINDOW.toNanos(), () -> {
                int unlogged = warnings.getAndSet(0) - WARNINGS_PER_WINDOW;
                if (unlogged > 0) {
                    log.warn("{} has refused {} more peers within 10 s", stack.nodeName, unlogged);
                }
            });
        }
        if (count <= WARNINGS_PER_WINDOW) {
            log.warn("{} has refused {}: {}", stack.nodeName, who, reason);
        }
    }

    private final class Visit implements AcceptingHandshake.Door {

        private final Pipe pipe;
        private final Function<String, Flags> flags;

        Visit(Pipe pipe, Function<String, Flags> flags) {
            this.pipe = pipe;
            this.flags = flags;
        }

        @Override
        public @Nullable Refusal admit(String peerName, Terms theirs, Wire wire, Consumer<Terms> welcome) {
            leave();
            NativeConnection present = stack.connections.get(peerName);
            if (theirs.link() > 0) {
                return present == null ? Refusal.GONE : present.admitFurther(theirs, wire, welcome);
            }
            if (present != null) {
                present.giveWayTo(theirs);
            }
            return stack.host.admit(peerName, stack) instanceof NativeConnection connection
                    ? connection.admitFirst(theirs, flags.apply(peerName), wire, welcome)
                    : Refusal.CLOSING;
        }

        @Override
        public void turnedAway(String who, String reason, boolean harmless) {
            leave();
            if (harmless) {
                stack.host.log().debug("{} has not linked with {}: {}", stack.nodeName, who, reason);
            } else {
                warn(who, reason);
            }
        }

        private void leave() {
            synchronized (unproven) {
                unproven.remove(pipe);
            }
        }
    }
}
