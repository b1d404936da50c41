package io.actorboot.internal.process;

import io.actorboot.ExitStatus;
import io.actorboot.ProcessSignal;
import io.actorboot.ProcessSignals;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * How one process reacts to a {@link ProcessSignal}, and the state of its pause.
 *
 * <p>As in Unix, a signal can be blocked, can have a handler, or has its default action. The sender's thread decides
 * which applies. A blocked signal stays pending until it is unblocked. A handler must run in the process's own turn, so
 * its signal goes to the urgent lane. A default action runs at once on the sender's thread, so a pause holds from the
 * moment it is sent. {@code KILL} skips all of this, and goes to {@link Exits}.
 *
 * <p>A process gets this object, as an attachment, only when it first deals with signals. This object's lock guards all
 * its fields. The lock is never held while a handler runs or a router is called.
 */
public final class Signals {

    private static final ExitStatus INTERRUPTED = ExitStatus.failure("interrupted");

    private final Set<ProcessSignal> blocked = EnumSet.noneOf(ProcessSignal.class);
    private final Set<ProcessSignal> pending = EnumSet.noneOf(ProcessSignal.class);
    private final Map<ProcessSignal, ProcessSignals.Handler> handlers = new EnumMap<>(ProcessSignal.class);

    private final LocalProcess process;

    /** How many signals are queued or being handled. A later pause or resume must not overtake them. */
    private int queuedSignals;

    private long pausedAt;

    /** The total length of the pauses that have ended. */
    private long pausedNanos;

    private Signals(LocalProcess process) {
        this.process = process;
    }

    public static Signals of(LocalProcess process) {
        return process.attachment(Signals.class, () -> new Signals(process));
    }

    /** Signals a process of this node, or its whole tree. Returns how many processes got the signal. */
    static int signalHere(Ref target, ProcessSignal signal, boolean wholeTree) {
        LocalProcess top = Exits.findForSignal(target, signal);
        if (top != null && !wholeTree) {
            return raise(top, signal) ? 1 : 0;
        }
        if (top == null || top.isEnding()) {
            return 0;
        }
        List<LocalProcess> tree = treeOf(top);
        // The tree is listed first, because a supervisor may end its children before their own signal comes.
        tree.forEach(process -> raise(process, signal));
        return tree.size();
    }

    /**
     * Returns the living processes of a tree, parents first. No process lists its children, which would slow spawns.
     */
    private static List<LocalProcess> treeOf(LocalProcess top) {
        // A child has a higher number than its parent, so one pass in the order of the numbers finds all descendants.
        var younger = top.runtime.processes.select(process -> process.id() > top.id() && process.parent() != null);
        younger.sort(Comparator.comparingLong(LocalProcess::id));
        Set<LocalProcess> tree = new LinkedHashSet<>(List.of(top));
        for (LocalProcess process : younger) {
            if (tree.contains(process.parent())) {
                tree.add(process);
            }
        }
        return tree.stream().filter(process -> !process.isEnding()).toList();
    }

    private static boolean raise(LocalProcess process, ProcessSignal signal) {
        if (signal == ProcessSignal.KILL) {
            return Exits.kill(process, Exits.killed("killed"), false);
        }
        Signals signals = of(process);
        synchronized (signals) {
            if (process.isEnding()) {
                return false;
            }
            signals.decide(signal);
        }
        signals.notifyIfResumed(signal);
        return true;
    }

    private void decide(ProcessSignal signal) {
        boolean isPauseOrResume = signal == ProcessSignal.PAUSE || signal == ProcessSignal.RESUME;
        if (isPauseOrResume) {
            pending.removeAll(EnumSet.of(ProcessSignal.PAUSE, ProcessSignal.RESUME));
        }
        ProcessSignals.Handler handler = handlers.get(signal);
        if (blocked.contains(signal)) {
            pending.add(signal);
        } else if (handler != null || (isPauseOrResume && queuedSignals > 0)) {
            queuedSignals++;
            MessageDelivery.force(process, Lane.URGENT, inOwnTurn(signal, handler), null);
        } else {
            runDefaultAction(signal);
        }
    }

    /** Returns the message that runs the handler, or the default action if the handler is null. */
    private SystemMessage inOwnTurn(ProcessSignal signal, ProcessSignals.@Nullable Handler handler) {
        return new SystemMessage(SystemMessage.Kind.NOTICE, signal) {
            @Override
            protected void deliver(LocalProcess receiver, Envelope envelope) throws Exception {
                if (handler == null) {
                    applyDefault(signal);
                } else {
                    handler.onSignal(receiver.context);
                }
                synchronized (Signals.this) {
                    queuedSignals--;
                }
            }

            @Override
            protected boolean reachesActor(LocalProcess receiver) {
                return false;
            }
        };
    }

    /** Sets the handler of a signal. A null handler restores the default action. */
    public synchronized void setHandler(ProcessSignal signal, ProcessSignals.@Nullable Handler handler) {
        handlers.compute(signal, (same, before) -> handler);
    }

    public synchronized void block(ProcessSignal signal) {
        blocked.add(signal);
    }

    public void unblock(ProcessSignal signal) {
        synchronized (this) {
            blocked.remove(signal);
            if (!pending.remove(signal)) {
                return;
            }
            decide(signal);
        }
        notifyIfResumed(signal);
    }

    public synchronized Set<ProcessSignal> pending() {
        return Set.copyOf(pending);
    }

    public void applyDefault(ProcessSignal signal) {
        if (signal == ProcessSignal.KILL) {
            raise(process, signal);
            return;
        }
        synchronized (this) {
            runDefaultAction(signal);
        }
        notifyIfResumed(signal);
    }

    private void runDefaultAction(ProcessSignal signal) {
        switch (signal) {
            case TERM -> Exits.stop(process, ExitStatus.SHUTDOWN);
            case INT -> Exits.stop(process, INTERRUPTED);
            case PAUSE -> pause();
            case RESUME -> resume();
            case KILL -> throw new IllegalStateException("a kill takes other locks");
        }
    }

    private void pause() {
        // Once a closing node has drained, its exit signals queue behind ordinary messages, so a pause would block
        // them.
        if (!process.isPaused() && !process.isEnding() && !process.runtime.isDrained()) {
            pausedAt = process.runtime.time.nanoTime();
            process.runtime.paused.add(process);
            process.mailbox.pause(envelope -> !SystemMessage.reachesActor(process, envelope));
        }
    }

    private synchronized void resume() {
        if (process.isPaused()) {
            pausedNanos += process.runtime.time.nanoTime() - pausedAt;
            process.runtime.paused.remove(process);
            process.mailbox.resume();
            process.wake(null);
        }
    }

    /**
     * Tells the router and the child slot of a resume. They take their own locks, so this object's lock is not held.
     */
    private void notifyIfResumed(ProcessSignal signal) {
        if (signal != ProcessSignal.RESUME) {
            return;
        }
        Router router = process.router();
        if (router != null) {
            router.onResumed();
        }
        if (process.slot != null) {
            process.slot.onAvailable(process);
        }
    }

    /** Ends the pause of a process that is ending, and that therefore cannot be paused again. */
    static void endPause(LocalProcess process) {
        Signals signals = process.attachment(Signals.class);
        if (signals != null) {
            signals.resume();
        }
    }

    /** Returns how long the process has lived, less its pauses. */
    public static long elapsedNanos(LocalProcess process) {
        Signals signals = process.attachment(Signals.class);
        return (signals == null ? process.runtime.time.nanoTime() : signals.clockWithoutPauses()) - process.spawnedAt;
    }

    private synchronized long clockWithoutPauses() {
        return (process.isPaused() ? pausedAt : process.runtime.time.nanoTime()) - pausedNanos;
    }
}
