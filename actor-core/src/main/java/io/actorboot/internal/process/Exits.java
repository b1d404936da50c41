package io.actorboot.internal.process;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorRef;
import io.actorboot.Address;
import io.actorboot.Cancellable;
import io.actorboot.DeadLetter;
import io.actorboot.Exit;
import io.actorboot.ExitStatus;
import io.actorboot.Watchable;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.spi.testing.Tap;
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
        LocalProcess sender = LocalProcess.runningOn(Runner.current());
        ref.runtime().reportToTest(Tap.Kind.EXIT_SIGNAL, sender, ref, status);
        ref.exit(status, sender);
    }

    /** Whether the process has no mail, no last callback and no watcher, so that nothing depends on when it ends. */
    public static boolean canEndInAnyOrder(LocalProcess process) {
        return !process.kind.hasOnStop() && !process.hasLazyState() && !process.hasWork();
    }

    /** The signal of a closing node. */
    public static void shutDown(LocalProcess process) {
        stop(process, ExitStatus.SHUTDOWN);
    }

    /** Ends the process after its current message. It cannot be trapped. */
    public static void stop(LocalProcess process, ExitStatus status) {
        sendSignal(process, new Exit(process.runtime.outsider(), status), Origin.ABOVE);
    }

    public static void sendSignal(LocalProcess target, Exit exit, Origin origin) {
        // What one process sends from onStop should be handled by the one that is stopped after it.
        // A meta-process always writes what it was sent first.
        boolean behindMail = target.kind.isAuxiliary() || (origin == Origin.ABOVE && target.runtime.isDrained());
        Lane lane = behindMail && !target.isPaused() ? Lane.MAIN : Lane.URGENT;
        SystemMessage signal = new SystemMessage(SystemMessage.Kind.NOTICE, exit) {
            @Override
            protected void deliver(LocalProcess receiver, Envelope envelope) throws Exception {
                receive(receiver, envelope, exit, origin);
            }

            @Override
            protected boolean reachesActor(LocalProcess receiver) {
                return isTrapped(receiver, origin);
            }
        };
        if (MessageDelivery.force(target, lane, signal, (ActorRef) exit.source())) {
            countPendingExits(target, origin, 1);
        }
    }

    /** Lets a supervisor that is waiting for a child know that the signal just posted will end it. */
    static void countPendingExits(LocalProcess target, Origin origin, int change) {
        if (target.kind.supervises() && origin != Origin.CHILD) {
            target.lazyState().addPendingExits(change);
            Wait wait = target.waitingOn;
            if (wait != null) {
                wait.wakeUp();
            }
        }
    }

    public static boolean isTrapped(LocalProcess process, Origin origin) {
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
        ref.runtime().reportToTest(Tap.Kind.EXIT_SIGNAL, LocalProcess.runningOn(Runner.current()), ref, status);
        ref.kill(status);
    }

    /** A pid that has ended needs no signal. A name that nobody has may be a mistake, so that is a dead letter. */
    public static @Nullable LocalProcess find(Ref target, Object signal) {
        LocalProcess process = target.watchedProcess();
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
        Router router = supervisor.router();
        return router != null ? router.children() : Watching.linkedChildren(supervisor);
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
    public enum Origin {
        /** Its parent, the head of its application or the closing node. */
        ABOVE,
        CHILD,
        OTHER;

        /** For a source that is not a process of this node. */
        public static Origin ofExternal(@Nullable Watchable source, LocalProcess receiver) {
            return source != null && source.equals(receiver.lazyStateOrEmpty().externalParent) ? ABOVE : OTHER;
        }

        static Origin of(@Nullable LocalProcess source, LocalProcess receiver) {
            if (source == null) {
                return OTHER;
            }
            if (source == receiver.spawner() || source.settings.isHeadOf(receiver.settings)) {
                return ABOVE;
            }
            return source.spawner() == receiver ? CHILD : OTHER;
        }
    }
}
