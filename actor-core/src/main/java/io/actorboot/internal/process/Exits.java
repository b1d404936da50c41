package io.actorboot.internal.process;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorRef;
import io.actorboot.Address;
import io.actorboot.Cancellable;
import io.actorboot.DeadLetter;
import io.actorboot.Exit;
import io.actorboot.ExitStatus;
import io.actorboot.ProcessSignal;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.spi.testing.Tap;
import io.actorboot.spi.transport.NodeRequest;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Exit signals and kills: the two ways to end a process from outside. */
public final class Exits {

    private static final Duration ABANDON_AFTER = Duration.ofSeconds(2);
    private static final Duration ABANDON_RETRY = Duration.ofMillis(100);

    private Exits() {}

    public static ExitStatus killed(String reason) {
        return ExitStatus.of(ExitStatus.Kind.KILLED, reason, null);
    }

    public static void exit(ActorRef target, ExitStatus status) {
        requireNonNull(status, "status");
        Ref ref = Ref.of(target).located();
        LocalProcess sender = LocalProcess.on(Runner.current());
        Exit exit = new Exit(sender == null ? ref.runtime().outsider() : sender.self, status);
        ref.runtime().tell(Tap.Kind.EXIT_SIGNAL, sender, ref, status);
        if (ref instanceof RemoteRef remote) {
            RemoteRef node = remote.itsNode();
            Envelope errand = MessageDelivery.wrap(
                    new NodeRequest.SendExit(remote.mapped(), status), sender, node, Runner.current());
            MessageDelivery.deliverQuietly(node, Lane.URGENT, errand, sender, null);
            return;
        }
        LocalProcess process = find(ref, exit);
        if (process != null) {
            post(process, exit, Origin.of(sender, process));
        }
        ref.runtime().interleave();
    }

    /** Whether the process has no mail, no last callback and no watcher, so that nothing depends on when it ends. */
    public static boolean endsUnnoticed(LocalProcess process) {
        return !process.kind.hasOnStop() && process.extrasIfAny() == null && !process.hasWork();
    }

    /** The signal of a closing node. */
    public static void shutDown(LocalProcess process) {
        stop(process, ExitStatus.SHUTDOWN);
    }

    /** Ends the process after its current message. It cannot be trapped. */
    static void stop(LocalProcess process, ExitStatus status) {
        post(process, new Exit(process.runtime.outsider(), status), Origin.ABOVE);
    }

    static void post(LocalProcess target, Exit exit, Origin origin) {
        // What one process sends from onStop should be handled by the one that is stopped after it.
        // A meta-process always writes what it was sent first.
        boolean behindMail = target.kind.isMeta() || (origin == Origin.ABOVE && target.runtime.isDrained());
        Lane lane = behindMail && !target.isPaused() ? Lane.MAIN : Lane.URGENT;
        if (MessageDelivery.force(target, lane, new Signal(exit, origin), (ActorRef) exit.source())) {
            announce(target, origin);
        }
    }

    /** Lets a supervisor that is waiting for a child know that the signal just posted will end it. */
    static void announce(LocalProcess target, Origin origin) {
        if (target.kind.supervises() && origin != Origin.CHILD) {
            synchronized (target) {
                target.extras().exitsPending++;
            }
            Wait wait = target.waitingOn;
            if (wait != null) {
                wait.nudge();
            }
        }
    }

    /** Takes back an announcement, for a link that was removed with its signal on the way. */
    static void retract(LocalProcess target, Origin origin) {
        if (target.kind.supervises() && origin != Origin.CHILD) {
            synchronized (target) {
                target.extras().exitsPending--;
            }
        }
    }

    static boolean isAnnounced(LocalProcess supervisor) {
        synchronized (supervisor) {
            return supervisor.extras().exitsPending > 0;
        }
    }

    static boolean isTrapped(LocalProcess process, Origin origin) {
        return process.trapsExits && (process.kind.supervises() ? origin == Origin.CHILD : origin != Origin.ABOVE);
    }

    static void receive(LocalProcess process, Envelope envelope, Exit exit, Origin origin) throws Exception {
        if (isTrapped(process, origin)) {
            Dispatch.message(process, envelope, exit);
        } else {
            process.end(exit.status());
        }
    }

    public static void kill(ActorRef target) {
        Ref ref = Ref.of(target).located();
        ExitStatus status = killed("killed");
        ref.runtime().tell(Tap.Kind.EXIT_SIGNAL, LocalProcess.on(Runner.current()), ref, status);
        if (ref instanceof RemoteRef) {
            Signals.signal(ref, ProcessSignal.KILL);
            return;
        }
        LocalProcess process = find(ref, new Exit(ref.runtime().outsider(), status));
        if (process != null) {
            kill(process, status, false);
        }
        ref.runtime().interleave();
    }

    /** A pid that has ended needs no signal. A name that nobody has may be a mistake, so that is a dead letter. */
    static @Nullable LocalProcess find(Ref target, Object signal) {
        LocalProcess process = target.subject();
        if (process == null && target.address() instanceof Address.Name) {
            target.runtime().deadLetters.record(signal, null, target.address(), DeadLetter.Reason.NO_SUCH_ACTOR);
        }
        return process;
    }

    /** Returns false if the process was past being killed. */
    public static boolean kill(LocalProcess process, ExitStatus status, boolean onlyIfStarting) {
        ExitStatus told = process.isPaused()
                ? ExitStatus.of(status.kind(), status.reason() + " while paused", status.cause())
                : status;
        if (!process.markKilled(told, onlyIfStarting)) {
            return false;
        }
        Signals.endPause(process);
        List<LocalProcess> children = process.kind.supervises() ? supervisedBy(process) : List.of();
        children.forEach(child -> kill(child, killed("its supervisor was killed"), false));
        // A turn that is just ending looks at the mailbox once more, but not at the phase.
        MessageDelivery.enqueue(process, Lane.MAIN, new Envelope(Startup.NO_MESSAGE, null, null), true, null);
        // A supervisor's time runs from when its children's has run out.
        abandonAfter(process, children.isEmpty() ? ABANDON_AFTER : ABANDON_AFTER.multipliedBy(2));
        return true;
    }

    private static List<LocalProcess> supervisedBy(LocalProcess supervisor) {
        return supervisor.router() instanceof KeyRouter keys
                ? keys.processes()
                : Watching.childLinks(supervisor).stream()
                        .map(link -> link.watcher)
                        .toList();
    }

    private static void abandonAfter(LocalProcess process, Duration delay) {
        Cancellable timer = process.runtime.time.schedule(delay.toNanos(), () -> {
            // A supervisor that waits for its killed children is not stuck: they are released in time too.
            boolean waitsForChildren = process.kind.supervises() && process.waitingOn != null;
            if (!process.isReleased() && (waitsForChildren || !Termination.abandon(process))) {
                abandonAfter(process, ABANDON_RETRY);
            }
        });
        Watching.onExit(process, status -> timer.cancel());
    }

    /** Where an exit signal comes from, as its receiver sees it. */
    enum Origin {
        /** Its parent, the head of its application or the closing node. */
        ABOVE,
        CHILD,
        OTHER;

        static Origin ofRemote(@Nullable ActorRef source, LocalProcess receiver) {
            return source != null && source.equals(RemoteSpawns.parentOf(receiver)) ? ABOVE : OTHER;
        }

        static Origin of(@Nullable LocalProcess source, LocalProcess receiver) {
            if (source == null) {
                return OTHER;
            }
            if (source == receiver.spawner() || source.heritage.heads(receiver.heritage)) {
                return ABOVE;
            }
            return source.spawner() == receiver ? CHILD : OTHER;
        }
    }

    private static final class Signal extends SystemMessage {
        private final Exit exit;
        private final Origin origin;

        Signal(Exit exit, Origin origin) {
            this.exit = exit;
            this.origin = origin;
        }

        @Override
        void deliver(LocalProcess receiver, Envelope envelope) throws Exception {
            receive(receiver, envelope, exit, origin);
        }

        @Override
        Object payload() {
            return exit;
        }

        @Override
        boolean reachesActor(LocalProcess receiver) {
            return isTrapped(receiver, origin);
        }
    }
}
