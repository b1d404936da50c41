package io.actorboot.spring.internal.web;

import static java.util.Objects.requireNonNull;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorCrashedException;
import io.actorboot.ActorException;
import io.actorboot.ActorRef;
import io.actorboot.CallTimeoutException;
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
import io.actorboot.spi.LabeledMessage;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spi.ProcessSpi;
import io.actorboot.spi.cluster.ClusterSpi;
import io.actorboot.spi.io.IoMemory;
import io.actorboot.spring.web.WebSocketClose;
import java.security.Principal;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.event.Level;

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
            case TextReceived text when target != null -> deliver(ctx, text);
            case BytesReceived bytes when target != null -> deliver(ctx, bytes);
            case ActorRef started -> introduceUnless(started.equals(acquainted));
            case Ended(ActorRef process, boolean wasNormal) -> {
                if (process.equals(acquainted)) {
                    acquainted = null;
                    if (!wasNormal) {
                        retryLater(ctx);
                    }
                }
            }
            case LabeledMessage retry
            when retry == RETRY -> {
                isRetryDue = false;
                introduceUnless(acquainted != null);
            }
            case LabeledMessage now
            when now == INTRODUCE -> {
                if (!introduce(ctx, DELIVERY_TIMEOUT)) {
                    retryLater(ctx);
                }
            }
            default -> ctx.unhandled();
        }
    }

    @Override
    public void onEvent(ActorContext ctx, Event event) {
        if (event.payload() instanceof ClusterEvent.NodeLeft left) {
            introduceUnless(acquainted != null && !acquainted.address().node().equals(left.node()));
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
            } catch (ActorException e) {
                throw new HttpRejection(
                        requireNonNull(FailureResponses.responseTo(e)).status(), "The service is not available.");
            }
        }
        String user = client.info().principal().map(Principal::getName).orElse("");
        NodeSpi node = NodeSpi.of(route.node);
        Cancellable timer =
                node.time().schedule(JOIN_PATIENCE.toNanos(), () -> node.execute(() -> joined.complete(this)));
        var unused = group.join(client.connection(), user.substring(0, Math.min(user.length(), MAX_LABEL_CHARACTERS)))
                .whenComplete((done, failure) -> {
                    timer.cancel();
                    joined.complete(this);
                });
    }

    /** The connection sends the message, so that the target sees the client's authentication and locale. */
    private void introduceUnless(boolean isKnown) {
        if (!isKnown) {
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
    private boolean introduce(ActorContext ctx, Duration timeout) {
        try {
            if (!isRefused) {
                offer(ctx, requireNonNull(target).withTimeout(timeout), requireNonNull(connected));
                crashesOnConnected = 0;
            }
            return true;
        } catch (RuntimeException e) {
            if (hasNotRun(e)
                    || e instanceof NoConnectionException
                    || e instanceof CallTimeoutException
                    || (e instanceof ActorCrashedException && ++crashesOnConnected < MAX_CRASHES_ON_CONNECTED)) {
                return false;
            }
            isRefused = true;
            boolean isRejection = !(e instanceof ActorException);
            ctx.log()
                    .atLevel(isRejection ? Level.DEBUG : Level.WARN)
                    .log("A client of {} is closed: {}", route.spec.path(), e.getMessage());
            connection.stop(ExitStatus.failure(e), new WebSocketClose(isRejection ? 1008 : 1011, ""));
            return true;
        }
    }

    private void deliver(ActorContext ctx, Object message) throws InterruptedException {
        while (!isRefused) {
            try {
                if (offer(ctx, requireNonNull(target).withTimeout(DELIVERY_TIMEOUT), message)) {
                    return;
                }
                if (introduce(ctx, DELIVERY_TIMEOUT)) {
                    continue;
                }
            } catch (ActorCrashedException e) {
                return; // the target's node has logged the crash, and has made the message a dead letter
            } catch (RuntimeException e) {
                if (!hasNotRun(e)) {
                    warnOfLoss(ctx, e);
                    return;
                }
            }
            if (connection.disconnected.isDone() && pauseMillis == LONGEST_PAUSE_MILLIS) {
                break;
            }
            Thread.sleep(nextPause());
        }
        ctx.unhandled();
    }

    /** A message that may have been handled is never sent again. */
    private void warnOfLoss(ActorContext ctx, RuntimeException cause) {
        if (route.cutOffWarnings.admits()) {
            ctx.log()
                    .warn(
                            "A message from a client of {} may have been lost: {}",
                            route.spec.path(),
                            cause.getMessage());
        }
    }

    private static boolean hasNotRun(RuntimeException failure) {
        return switch (failure) {
            case NoSuchActorException gone ->
                gone.exitStatus()
                        .filter(status -> status.kind() == ExitStatus.Kind.KILLED)
                        .isEmpty();
            case HttpRejection rejection -> rejection.status == 503;
            default -> failure instanceof MailboxFullException || failure instanceof SpawnException;
        };
    }

    /** Returns false if the process that got the message does not know the client. */
    private boolean offer(ActorContext ctx, ActorRef to, Object message) {
        ActorRef client = requireNonNull(connected).connection();
        IoMemory memory = route.memory;
        ActorRef process = to.call(new RelayedMessage(ctx.self(), client, message, memory), ActorRef.class);
        setAcquainted(ctx, process);
        return process != null;
    }

    private void setAcquainted(ActorContext ctx, @Nullable ActorRef process) {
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

    /** The process that knows the client gets {@link Disconnected} when this relay ends. */
    private void leave(ActorContext ctx, Disconnected left) {
        group.leave(left.connection());
        if (target != null && acquainted == null && !NodeSpi.of(route.node).isClosing()) {
            introduce(ctx, JOIN_PATIENCE);
        }
        ctx.stop(left.status());
    }

    private record Ended(ActorRef process, boolean wasNormal) {}
}
