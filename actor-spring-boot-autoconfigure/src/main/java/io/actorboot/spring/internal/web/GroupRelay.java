package io.actorboot.spring.internal.web;

import static java.util.Objects.requireNonNull;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorCrashedException;
import io.actorboot.ActorException;
import io.actorboot.ActorRef;
import io.actorboot.Cancellable;
import io.actorboot.Event;
import io.actorboot.ExitStatus;
import io.actorboot.MailboxFullException;
import io.actorboot.NoConnectionException;
import io.actorboot.NoSuchActorException;
import io.actorboot.SpawnException;
import io.actorboot.cluster.ClusterEvent;
import io.actorboot.cluster.Group;
import io.actorboot.io.BytesReceived;
import io.actorboot.io.Connected;
import io.actorboot.io.Disconnected;
import io.actorboot.io.TextReceived;
import io.actorboot.remote.BadMessageException;
import io.actorboot.spi.LabeledMessage;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spi.ProcessSpi;
import io.actorboot.spi.cluster.ClusterSpi;
import io.actorboot.spring.web.WebSocketClose;
import java.security.Principal;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Owns the connection of one client whose route has a group, so that the connection outlasts the target's processes.
 *
 * <p>The relay passes the client's messages on one at a time, to wherever the target is. A process that does not know
 * the client says so, and gets {@link Connected} first. The relay also introduces its client without waiting for a
 * message:
 *
 * <ul>
 *   <li>when a new process of the target starts;
 *   <li>when the target's process has failed, moved or been lost, which starts the next process;
 *   <li>when the target has gone idle, only if this client or a node leaves. The target may have to tell the others.
 * </ul>
 */
final class GroupRelay implements Actor {

    /** In effect there is no time-out. A slow target only delays the client, as it does on any route. */
    private static final Duration DELIVERY_TIMEOUT = Duration.ofDays(1);

    /** The handshake waits so long for the other nodes, so that the client gets all that is published after it. */
    private static final Duration JOIN_PATIENCE = Duration.ofSeconds(1);

    private static final int MAX_LABEL_CHARACTERS = 256;
    private static final int MAX_CRASHES_ON_CONNECTED = 5;
    private static final long FIRST_PAUSE_MILLIS = 10;
    private static final long LONGEST_PAUSE_MILLIS = 1_000;
    private static final long CALM_NANOS = TimeUnit.SECONDS.toNanos(10);

    private static final LabeledMessage RETRY = () -> "the next attempt to reach a route's target";
    private static final LabeledMessage INTRODUCE = () -> "the introduction of a client to a route's target";

    /** Completes when the client has joined, and the other nodes know that or have been waited for. */
    final CompletableFuture<Object> joined = new CompletableFuture<>();

    private final Route route;
    private final WebClientConnection connection;
    private final Group group;
    private final @Nullable ActorRef target;

    private @Nullable Connected connected;

    /** The process that knows the client, or null if none is known to. */
    private @Nullable ActorRef acquainted;

    private @Nullable CompletableFuture<ExitStatus> acquaintedEnd;

    /** Whether another process of the target has started since that process was last heard from. */
    private boolean hasSuccessor;

    private boolean isRetryDue;
    private boolean isRefused;
    private int crashesOnConnected;
    private long pauseMillis;
    private long pausedAt;

    GroupRelay(Route route, WebClientConnection connection, Group group, @Nullable ActorRef target) {
        this.route = route;
        this.connection = connection;
        this.group = group;
        this.target = target;
    }

    @Override
    public void onMessage(ActorContext ctx, Object message) throws InterruptedException {
        switch (message) {
            case Connected client -> accept(ctx, client);
            case Disconnected left -> leave(ctx, left);
            case TextReceived text when target != null -> deliverOrDrop(ctx, text);
            case BytesReceived bytes when target != null -> deliverOrDrop(ctx, bytes);
            case ActorRef started -> {
                hasSuccessor |= !started.equals(acquainted);
                introduceIfUnknown();
            }
            case Ended(ActorRef process, boolean wasNormal) -> {
                if (process.equals(acquainted)) {
                    boolean isWanted = hasSuccessor || !wasNormal;
                    setAcquainted(ctx, null);
                    if (isWanted) {
                        retryLater(ctx);
                    }
                }
            }
            case LabeledMessage retry
            when retry == RETRY -> {
                isRetryDue = false;
                introduceIfUnknown();
            }
            case LabeledMessage now
            when now == INTRODUCE -> {
                if (acquainted == null && !introduce(ctx)) {
                    retryLater(ctx);
                }
            }
            default -> ctx.unhandled();
        }
    }

    @Override
    public void onEvent(ActorContext ctx, Event event) {
        if (event.payload() instanceof ClusterEvent.NodeLeft left) {
            if (acquainted != null && acquainted.address().node().equals(left.node())) {
                setAcquainted(ctx, null);
            }
            introduceIfUnknown();
        }
    }

    @Override
    public void onStop(ActorContext ctx, ExitStatus status) {
        setAcquainted(ctx, null);
    }

    private void accept(ActorContext ctx, Connected client) {
        connected = client;
        if (target != null) {
            var unused = NodeSpi.of(route.node).startsOf(target).join(ctx.self());
            if (ClusterSpi.of(route.node).isShared()) {
                ProcessSpi.of(ctx).follow(route.node.cluster().topic());
            }
            try {
                offer(ctx, target, client);
            } catch (BadMessageException e) {
                warn(ctx, "is refused", e);
                throw new HttpRejection(503, "The service is not available.");
            } catch (RuntimeException e) {
                FailureResponses.refuseHandshake(ctx, e);
                return;
            }
        }
        String user = client.info().principal().map(Principal::getName).orElse("");
        NodeSpi node = NodeSpi.of(route.node);
        Cancellable timer =
                node.time().schedule(JOIN_PATIENCE.toNanos(), () -> node.execute(() -> joined.complete(this)));
        int characters = Math.min(user.codePointCount(0, user.length()), MAX_LABEL_CHARACTERS);
        var unused = group.join(client.connection(), user.substring(0, user.offsetByCodePoints(0, characters)))
                .whenComplete((done, failure) -> {
                    timer.cancel();
                    joined.complete(this);
                });
    }

    /** The connection sends the message, so that the target sees the client's authentication and locale. */
    private void introduceIfUnknown() {
        if (acquainted == null) {
            var unused = connection.deliverToTarget(self -> INTRODUCE);
        }
    }

    private void retryLater(ActorContext ctx) {
        if (!isRetryDue) {
            isRetryDue = true;
            ctx.sendAfter(Duration.ofMillis(nextPause()), ctx.self(), RETRY);
        }
    }

    /** The pause grows, so that many clients do not keep a target busy that fails again and again. */
    private long nextPause() {
        long now = NodeSpi.of(route.node).time().nanoTime();
        pauseMillis =
                Math.clamp(now - pausedAt > CALM_NANOS ? 0 : 2 * pauseMillis, FIRST_PAUSE_MILLIS, LONGEST_PAUSE_MILLIS);
        pausedAt = now;
        return pauseMillis;
    }

    /** Returns false if it should be tried again. A target that refuses the client closes the connection. */
    private boolean introduce(ActorContext ctx) {
        try {
            if (!isRefused) {
                offer(ctx, requireNonNull(target).withTimeout(DELIVERY_TIMEOUT), requireNonNull(connected));
                crashesOnConnected = 0;
            }
            return true;
        } catch (RuntimeException e) {
            boolean isCrash = e instanceof ActorCrashedException || hasEndedAs(e, ExitStatus.Kind.BUDGET_EXCEEDED);
            if (isCrash ? ++crashesOnConnected < MAX_CRASHES_ON_CONNECTED : isPassing(e)) {
                warn(ctx, "waits for its target", e);
                return false;
            }
            isRefused = true;
            boolean isRejection = FailureResponses.isRejection(e);
            if (!isRejection) {
                warn(ctx, "is closed", e);
            }
            connection.stop(ExitStatus.failure(e), new WebSocketClose(isRejection ? 1008 : 1011, ""));
            return true;
        }
    }

    /** A {@link BadMessageException} comes from a node of an older release, from which the target can move away. */
    private static boolean isPassing(RuntimeException failure) {
        return hasNotRun(failure)
                || failure instanceof NoSuchActorException
                || failure instanceof NoConnectionException
                || failure instanceof BadMessageException
                || (failure instanceof ActorException lost && FailureResponses.isStorageFailure(lost));
    }

    private void deliverOrDrop(ActorContext ctx, Object message) throws InterruptedException {
        if (!deliver(ctx, message)) {
            ctx.unhandled();
        }
    }

    /**
     * Returns false if the message is lost, or may be. A message that may have been handled is never sent again. A
     * key's messages go through its shard, which keeps them during a move. Any other target may be a pool, so its
     * messages go to the one process.
     */
    private boolean deliver(ActorContext ctx, Object message) throws InterruptedException {
        while (true) {
            boolean wasAcquainted = acquainted != null;
            if (!wasAcquainted) {
                introduce(ctx);
            }
            ActorRef to = acquainted == null || route.spec.key().isEmpty() ? acquainted : target;
            try {
                if (to != null && offer(ctx, to.withTimeout(DELIVERY_TIMEOUT), message)) {
                    return true;
                }
            } catch (ActorCrashedException e) {
                return true; // the target's node has logged the crash, and has made the message a dead letter
            } catch (RuntimeException e) {
                // The key may have moved to a node of an older release. If it has, the next introduction fails too.
                boolean mayHaveMoved = wasAcquainted && e instanceof BadMessageException;
                if (mayHaveMoved || e instanceof NoSuchActorException || e instanceof NoConnectionException) {
                    setAcquainted(ctx, null);
                    retryLater(ctx);
                }
                if (!mayHaveMoved && !hasNotRun(e)) {
                    warn(ctx, "may have lost a message", e);
                    return false;
                }
            }
            if (isRefused || (connection.disconnected.isDone() && pauseMillis == LONGEST_PAUSE_MILLIS)) {
                return false;
            }
            Thread.sleep(nextPause());
        }
    }

    private void warn(ActorContext ctx, String what, RuntimeException cause) {
        if (route.targetWarnings.admits()) {
            ctx.log().warn("A client of {} {}: {}", route.spec.path(), what, cause.getMessage());
        }
    }

    private static boolean hasNotRun(RuntimeException failure) {
        return switch (failure) {
            case NoSuchActorException gone ->
                !hasEndedAs(gone, ExitStatus.Kind.KILLED) && !hasEndedAs(gone, ExitStatus.Kind.BUDGET_EXCEEDED);
            case HttpRejection rejection -> rejection.status == 503;
            default -> failure instanceof MailboxFullException || failure instanceof SpawnException;
        };
    }

    private static boolean hasEndedAs(RuntimeException failure, ExitStatus.Kind kind) {
        return failure instanceof NoSuchActorException gone
                && gone.exitStatus().filter(status -> status.kind() == kind).isPresent();
    }

    /** Returns false if the process that got the message does not know the client. */
    private boolean offer(ActorContext ctx, ActorRef to, Object message) {
        ActorRef client = requireNonNull(connected).connection();

        ActorRef process = to.call(new RelayedMessage(ctx.self(), client, message, route.memory), ActorRef.class);
        setAcquainted(ctx, process);
        return process != null;
    }

    private void setAcquainted(ActorContext ctx, @Nullable ActorRef process) {
        hasSuccessor = false;
        if (Objects.equals(process, acquainted)) {
            return;
        }
        if (acquaintedEnd != null) {
            acquaintedEnd.cancel(false);
        }
        acquainted = process;
        acquaintedEnd = process == null ? null : route.node.whenExited(process);
        if (process != null) {
            Consumer<Object> self = ProcessSpi.of(ctx).notifier();
            var unused = requireNonNull(acquaintedEnd).whenComplete((status, failure) -> {
                if (!(failure instanceof CancellationException)) {
                    self.accept(new Ended(process, status != null && status.kind() == ExitStatus.Kind.NORMAL));
                }
            });
        }
    }

    /** If the relay ends in any other way, the process that knows the client makes its own {@link Disconnected}. */
    private void leave(ActorContext ctx, Disconnected left) throws InterruptedException {
        group.leave(left.connection());
        if (target != null && !NodeSpi.of(route.node).isClosing()) {
            deliver(ctx, left);
        }
        ctx.stop(left.status());
    }

    private record Ended(ActorRef process, boolean wasNormal) {}
}
