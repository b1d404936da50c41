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

/** How one process takes signals, and whether it is paused. This object's lock guards all of it. */
public final class Signals {

    private static final ExitStatus INTERRUPTED = ExitStatus.failure("interrupted");

    private final Set<ProcessSignal> blocked = EnumSet.noneOf(ProcessSignal.class);
    private final Set<ProcessSignal> pending = EnumSet.noneOf(ProcessSignal.class);
    private final Map<ProcessSignal, ProcessSignals.Handler> handlers = new EnumMap<>(ProcessSignal.class);

    private final LocalProcess process;

    /** Signals that are queued or being handled. A pause or resume that comes after them must not overtake them. */
    private int underWay;

    private long pausedAt;

    /** The length of all pauses that have ended. */
    private long pausedNanos;

    private Signals(LocalProcess process) {
        this.process = process;
    }

    public static Signals of(LocalProcess process) {
        return process.attachment(Signals.class, () -> new Signals(process));
    }

    /** Returns how many processes got the signal. */
    static int signalHere(Ref target, ProcessSignal signal, boolean wholeTree) {
        LocalProcess top = Exits.find(target, signal);
        if (top != null && !wholeTree) {
            return raise(top, signal) ? 1 : 0;
        }
        if (top == null || top.isEnding()) {
            return 0;
        }
        List<LocalProcess> tree = treeOf(top);
        // Counted first: a supervisor takes its children with it before their own signal comes.
        tree.forEach(process -> raise(process, signal));
        return tree.size();
    }

    /** Returns the living processes of a tree, parents first. No process lists its children, which would slow spawns. */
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
        signals.afterwards(signal);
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
        } else if (handler != null || (isPauseOrResume && underWay > 0)) {
            underWay++;
            MessageDelivery.force(process, Lane.URGENT, inOwnTurn(signal, handler), null);
        } else {
            act(signal);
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
                    underWay--;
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
        afterwards(signal);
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
            act(signal);
        }
        afterwards(signal);
    }

    private void act(ProcessSignal signal) {
        switch (signal) {
            case TERM -> Exits.stop(process, ExitStatus.SHUTDOWN);
            case INT -> Exits.stop(process, INTERRUPTED);
            case PAUSE -> pause();
            case RESUME -> resume();
            case KILL -> throw new IllegalStateException("a kill takes other locks");
        }
    }

    private void pause() {
        // Once a closing node has drained, its signals queue behind ordinary mail.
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

    /** What needs the locks of a pool or of keys. */
    private void afterwards(ProcessSignal signal) {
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

    /** For a process that is ending, and so is not paused again. */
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
