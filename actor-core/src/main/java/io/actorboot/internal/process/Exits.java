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
import io.actorboot.internal.timer.OutOfMemory;
import io.actorboot.spi.testing.Tap;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Exit signals and kills, which are the two ways to end a process from outside.
 *
 * <p>An exit signal is a message. It normally goes to the urgent lane, so the process ends after its current callback,
 * unless it traps exits and gets the signal as a message. Whether a signal can be trapped depends on its
 * {@link Origin}.
 *
 * <p>A kill does not wait. It marks the process as ending, interrupts its callback, and kills the children that it
 * supervises. A callback may ignore the interrupt, so a kill also starts a timer. If the process has not been released
 * when the timer fires, {@link Termination#abandon} releases it and leaves its thread behind.
 */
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

    /**
     * Returns whether the process has no messages, no {@code onStop} and no watchers, so that nothing depends on when
     * it ends.
     */
    public static boolean canEndInAnyOrder(LocalProcess process) {
        return !process.kind.hasOnStop() && !process.hasLazyState() && !process.hasWork();
    }

    /** Ends the process after its current message. The process cannot trap this signal. */
    public static void stop(LocalProcess process, ExitStatus status) {
        sendSignal(process, new Exit(process.runtime.externalSender(), status), Origin.ABOVE);
    }

    public static void sendSignal(LocalProcess target, Exit exit, Origin origin) {
        // Once a closing node has drained, the signal waits behind the messages, so that what one process sends from
        // onStop is handled by a process that is stopped later. An auxiliary process always handles its messages first.
        boolean behindMessages = target.kind.isAuxiliary() || (origin == Origin.ABOVE && target.runtime.isDrained());
        Lane lane = behindMessages && !target.isPaused() ? Lane.MAIN : Lane.URGENT;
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

    /**
     * Changes the count of queued signals that will end a supervisor, and wakes the supervisor if it is waiting for a
     * child. The change is 1 for a signal that was just queued, and -1 for the signal of a link that was removed
     * meanwhile.
     */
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

    /**
     * Returns the process that a signal is meant for, if there is one. A pid that has ended needs no signal. A name
     * without a process may be a mistake, so the signal then becomes a dead letter.
     */
    public static @Nullable LocalProcess findForSignal(Ref target, Object signal) {
        LocalProcess process = target.watchedProcess();
        if (process == null && target.address() instanceof Address.Name) {
            target.runtime().deadLetters.record(signal, null, target.address(), DeadLetter.Reason.NO_SUCH_ACTOR);
        }
        return process;
    }

    /**
     * Kills the process. Returns false if it has been killed or released already, or if it is no longer starting and
     * {@code onlyIfStarting} is set.
     */
    public static boolean kill(LocalProcess process, ExitStatus status, boolean onlyIfStarting) {
        ExitStatus reported = process.isPaused()
                ? ExitStatus.of(status.kind(), status.reason() + " while paused", status.cause())
                : status;
        if (!process.markKilled(reported, onlyIfStarting)) {
            return false;
        }
        while (true) {
            try {
                finishKill(process);
                return true;
            } catch (OutOfMemoryError e) {
                OutOfMemory.pause(); // a second kill would find nothing to do
            }
        }
    }

    private static void finishKill(LocalProcess process) {
        Signals.endPause(process);
        if (process.slot != null) {
            process.slot.onKilled(process);
        }
        List<LocalProcess> children = process.kind.supervises() ? supervisedBy(process) : List.of();
        children.forEach(child -> kill(child, killed("its supervisor was killed"), false));
        // A turn that is just ending looks at the mailbox once more, but not at the phase. This envelope ensures that
        // the process runs again.
        MessageDelivery.enqueue(process, Lane.MAIN, new Envelope(Startup.NO_MESSAGE, null, null), true, null);
        // A supervisor's time limit begins when the limit of its children has passed.
        abandonAfter(process, children.isEmpty() ? ABANDON_AFTER : ABANDON_AFTER.multipliedBy(2));
    }

    private static List<LocalProcess> supervisedBy(LocalProcess supervisor) {
        Router router = supervisor.router();
        return router != null ? router.children() : Watching.linkedChildren(supervisor);
    }

    private static void abandonAfter(LocalProcess process, Duration delay) {
        Cancellable timer = process.runtime.time.schedule(delay.toNanos(), () -> {
            // A supervisor that waits for its killed children is not stuck, because they are released in time too.
            boolean waitsForChildren = process.kind.supervises() && process.waitingOn != null;
            if (!process.isReleased() && (waitsForChildren || !Termination.abandon(process))) {
                abandonAfter(process, ABANDON_RETRY);
            }
        });
        Watching.onExit(process, status -> timer.cancel());
    }

    /** Where an exit signal comes from, as its receiver sees it. */
    public enum Origin {
        /** The receiver's parent, the head of its application, or the closing node. */
        ABOVE,
        CHILD,
        OTHER;

        /** Returns the origin of a signal whose source is not a process of this node. */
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
