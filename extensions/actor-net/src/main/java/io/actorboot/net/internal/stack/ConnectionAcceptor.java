package io.actorboot.net.internal.stack;

import io.actorboot.net.internal.wire.AcceptingHandshake;
import io.actorboot.net.internal.wire.FrameChannel;
import io.actorboot.net.internal.wire.Handshake;
import io.actorboot.net.internal.wire.HandshakeRefusal;
import io.actorboot.net.internal.wire.LinkParameters;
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

/**
 * Handles incoming links. It limits the number of pending handshakes, and attaches each authenticated link to its
 * connection.
 */
final class ConnectionAcceptor {

    private static final int MAX_PENDING_HANDSHAKES = 256;
    private static final int WARNINGS_PER_WINDOW = 10;
    private static final Duration WARNING_WINDOW = Duration.ofSeconds(10);

    private final NativeStack stack;
    private final AtomicInteger warnings = new AtomicInteger();

    /** Ordered from oldest to newest. Guarded by its own lock. */
    private final SequencedMap<Pipe, Handshake> pendingHandshakes = new LinkedHashMap<>();

    ConnectionAcceptor(NativeStack stack) {
        this.stack = stack;
    }

    /**
     * Starts the handshake on an incoming pipe. Call this in one of the pipe's tasks. If too many handshakes are
     * pending, the oldest is aborted. Refusing the newest instead would let idle sockets keep every node out.
     *
     * @param relayFlags what this node accepts from the relay, if the pipe is relayed. The peer is limited to these
     *     flags.
     */
    void accept(Pipe pipe, Acceptor acceptor, @Nullable Flags relayFlags) {
        String cookie = acceptor.cookie().orElseGet(stack.host::cookie);
        Handshake handshake = new AcceptingHandshake(
                pipe,
                cookie,
                stack.nodeName,
                new HandshakeCallback(
                        pipe, name -> restrict(stack.flagsFor(name, acceptor.flags(), cookie), relayFlags)));
        handshake.start(stack.time);
        Map.Entry<Pipe, Handshake> oldest;
        synchronized (pendingHandshakes) {
            pendingHandshakes.put(pipe, handshake);
            oldest = pendingHandshakes.size() > MAX_PENDING_HANDSHAKES ? pendingHandshakes.pollFirstEntry() : null;
        }
        if (oldest != null) {
            oldest.getValue().abort("more than " + MAX_PENDING_HANDSHAKES + " handshakes are under way");
        }
    }

    private static Flags restrict(Flags flags, @Nullable Flags allowed) {
        Flags capped = flags;
        for (Flag flag : Flag.values()) {
            capped = allowed == null || allowed.has(flag) ? capped : capped.with(flag, false);
        }
        return capped;
    }

    void close() {
        List<Handshake> all;
        synchronized (pendingHandshakes) {
            all = List.copyOf(pendingHandshakes.values());
        }
        all.forEach(handshake -> handshake.abort("this node is closing"));
    }

    /** Logs a refusal. The log rate is limited, because any client can cause a refusal. */
    void warnRefused(String who, String reason) {
        Logger log = stack.host.log();
        int count = warnings.incrementAndGet();
        if (count == 1) {
            stack.time.schedule(WARNING_WINDOW.toNanos(), () -> {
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

    private final class HandshakeCallback implements AcceptingHandshake.Callback {

        private final Pipe pipe;
        private final Function<String, Flags> flags;

        HandshakeCallback(Pipe pipe, Function<String, Flags> flags) {
            this.pipe = pipe;
            this.flags = flags;
        }

        @Override
        public @Nullable HandshakeRefusal admit(
                String peerName,
                LinkParameters peerParameters,
                FrameChannel channel,
                Consumer<LinkParameters> welcome) {
            removePending();
            NativeConnection existing = stack.connections.get(peerName);
            if (peerParameters.linkIndex() > 0) {
                return existing == null
                        ? HandshakeRefusal.GONE
                        : existing.admitAdditionalLink(peerParameters, channel, welcome);
            }
            if (existing != null) {
                existing.endIfSuperseded(peerParameters);
            }
            return stack.host.admit(peerName, stack) instanceof NativeConnection connection
                    ? connection.admitFirstLink(peerParameters, flags.apply(peerName), channel, welcome)
                    : HandshakeRefusal.CLOSING;
        }

        @Override
        public void failed(String who, String reason, boolean harmless) {
            removePending();
            if (harmless) {
                stack.host.log().debug("{} has not linked with {}: {}", stack.nodeName, who, reason);
            } else {
                warnRefused(who, reason);
            }
        }

        private void removePending() {
            synchronized (pendingHandshakes) {
                pendingHandshakes.remove(pipe);
            }
        }
    }
}
