package io.actorboot.net.internal.stack;

import io.actorboot.net.internal.bytes.SafeText;
import io.actorboot.net.internal.wire.DiallingHandshake;
import io.actorboot.net.internal.wire.FrameChannel;
import io.actorboot.net.internal.wire.HandshakeRefusal;
import io.actorboot.net.internal.wire.LinkParameters;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Dials a node. It tries the candidates one after another until the first link is accepted, and then opens the
 * additional links through the same candidate.
 */
final class Dialler {

    /**
     * When both nodes dial at the same time, the refused node waits this long for the other's link before it retries.
     */
    private static final Duration CROSSED_RETRY_DELAY = Duration.ofMillis(200);

    private static final int MAX_CROSSED_ATTEMPTS = 25;

    private final NativeStack stack;
    private final NativeConnection connection;
    private final ConnectCandidates candidates;

    /** This field and the next need no lock, because each attempt starts only after the previous attempt has ended. */
    private int crossedAttempts;

    private @Nullable String lastRefusal;

    Dialler(NativeStack stack, NativeConnection connection) {
        this.stack = stack;
        this.connection = connection;
        this.candidates = new ConnectCandidates(stack, connection.peer.name());
    }

    void tryNext() {
        if (!connection.needsDialling()) {
            return;
        }
        ConnectCandidate candidate = candidates.next();
        if (candidate != null) {
            open(candidate, new FirstLinkCallback(candidate));
        } else {
            connection.dialFailed(
                    candidates.failures.isEmpty()
                            ? "no route matches it"
                            : "tried " + String.join("; ", candidates.failures));
        }
    }

    private void open(ConnectCandidate candidate, DiallingHandshake.Callback callback) {
        connection.peer.log().debug("{} dials {} by {}", stack.nodeName, connection.peer.name(), candidate.label());
        var unused = CompletableFuture.completedFuture(candidate)
                .thenCompose(chosen -> chosen.pipes().get())
                .whenComplete((pipe, failure) -> {
                    if (failure != null) {
                        callback.failed(SafeText.rootMessage(failure), null);
                    } else {
                        new DiallingHandshake(
                                        pipe, candidate.cookie(), stack.nodeName, connection.peer.name(), callback)
                                .start(stack.time);
                    }
                });
    }

    private final class FirstLinkCallback implements DiallingHandshake.Callback {

        private final ConnectCandidate candidate;

        FirstLinkCallback(ConnectCandidate candidate) {
            this.candidate = candidate;
        }

        @Override
        public @Nullable LinkParameters commit() {
            return connection.commit(candidate.flags());
        }

        @Override
        public void welcomed(LinkParameters peerParameters, FrameChannel channel) {
            if (lastRefusal != null) {
                connection
                        .peer
                        .log()
                        .warn(
                                "{} was refused on another way to {}: {}",
                                stack.nodeName,
                                connection.peer.name(),
                                lastRefusal);
            }
            int links = connection.firstLinkWelcomed(peerParameters, candidate.flags(), channel);
            for (int link = 1; link < links; link++) {
                AdditionalLinkCallback additional = new AdditionalLinkCallback(candidate, link);
                stack.runInBackground(() -> open(candidate, additional));
            }
        }

        @Override
        public void failed(String reason, @Nullable HandshakeRefusal refusal) {
            connection.cancelCommit();
            if (refusal == HandshakeRefusal.COOKIE) {
                connection.peer.cookieRefused();
            }
            if (refusal == HandshakeRefusal.CROSSED && ++crossedAttempts < MAX_CROSSED_ATTEMPTS) {
                stack.time.schedule(
                        CROSSED_RETRY_DELAY.toNanos(),
                        () -> stack.runInBackground(() -> {
                            if (connection.needsDialling()) {
                                open(candidate, this);
                            }
                        }));
            } else {
                candidates.failures.add(candidate.label() + ": " + reason);
                lastRefusal = refusal == null ? lastRefusal : candidates.failures.getLast();
                stack.runInBackground(Dialler.this::tryNext);
            }
        }
    }

    private final class AdditionalLinkCallback implements DiallingHandshake.Callback {

        private final ConnectCandidate candidate;
        private final int link;

        AdditionalLinkCallback(ConnectCandidate candidate, int link) {
            this.candidate = candidate;
            this.link = link;
        }

        @Override
        public @Nullable LinkParameters commit() {
            return connection.additionalLinkParameters(link);
        }

        @Override
        public void welcomed(LinkParameters peerParameters, FrameChannel channel) {
            connection.additionalLinkWelcomed(link, channel);
        }

        @Override
        public void failed(String reason, @Nullable HandshakeRefusal refusal) {
            connection.end("a further link by " + candidate.label() + " has failed: " + reason, false);
        }
    }
}
