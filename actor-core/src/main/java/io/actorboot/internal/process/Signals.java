package io.actorboot.internal.process;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;

import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import io.actorboot.ProcessSignal;
import io.actorboot.ProcessSignals;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.spi.transport.NodeRequest;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** How one process takes signals, and whether it is paused. The process's lock guards all of it. */
public final class Signals {

    private static final ExitStatus INTERRUPTED = ExitStatus.failure("interrupted");

    final Set<ProcessSignal> blocked = EnumSet.noneOf(ProcessSignal.class);
    final Set<ProcessSignal> pending = EnumSet.noneOf(ProcessSignal.class);
    final Map<ProcessSignal, ProcessSignals.Handler> handlers = new EnumMap<>(ProcessSignal.class);

    private final LocalProcess process;

    /** Signals that are queued or being handled. A pause or resume that comes after them must not overtake them. */
    private int underWay;

    private long pausedAt;

    private Signals(LocalProcess process) {
        this.process = process;
    }

    /** With the process's lock held. */
    static Signals of(LocalProcess process) {
        LazyProcessState extras = process.extras();
        extras.signals = requireNonNullElseGet(extras.signals, () -> new Signals(process));
        return extras.signals;
    }

    public static boolean signal(ActorRef target, ProcessSignal signal) {
        if (Ref.of(target).located() instanceof RemoteRef remote) {
            return signalRemote(remote, signal, false) > 0;
        }
        LocalProcess process = Exits.find(Ref.of(target), requireNonNull(signal, "signal"));
        return process != null && raise(process, signal);
    }

    private static int signalRemote(RemoteRef target, ProcessSignal signal, boolean tree) {
        return (int) requireNonNull(
                Calls.errand(target, new NodeRequest.Signal(target.mapped(), requireNonNull(signal, "signal"), tree)));
    }

    public static int signalTree(ActorRef root, ProcessSignal signal) {
        if (Ref.of(root).located() instanceof RemoteRef remote) {
            return signalRemote(remote, signal, true);
        }
        LocalProcess top = Exits.find(Ref.of(root), requireNonNull(signal, "signal"));
        if (top == null || top.isEnding()) {
            return 0;
        }
        List<LocalProcess> tree = treeOf(top);
        // Counted first: a supervisor takes its children with it before their own signal comes.
        tree.forEach(process -> raise(process, signal));
        return tree.size();
    }

    /** Parents first. A process keeps no list of its children, which would cost every spawn. */
    private static List<LocalProcess> treeOf(LocalProcess top) {
        // A child's number is above its parent's.
        List<LocalProcess> younger =
                top.runtime.table.select(process -> process.id() > top.id() && process.parent() != null);
        younger.sort(Comparator.comparingLong(LocalProcess::id));
        Set<LocalProcess> tree = new LinkedHashSet<>(List.of(top));
        for (LocalProcess process : younger) {
            if (tree.contains(process.parent())) {
                tree.add(process);
            }
        }
        return tree.stream().filter(process -> !process.isEnding()).toList();
    }

    static boolean raise(LocalProcess process, ProcessSignal signal) {
        if (signal == ProcessSignal.KILL) {
            return Exits.kill(process, Exits.killed("killed"), false);
        }
        synchronized (process) {
            if (process.isEnding()) {
                return false;
            }
            of(process).decide(signal);
        }
        afterwards(process, signal);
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
            MessageDelivery.force(process, Lane.URGENT, new Caught(signal, handler), null);
        } else {
            act(signal);
        }
    }

    static void unblock(LocalProcess process, ProcessSignal signal) {
        synchronized (process) {
            Signals signals = of(process);
            signals.blocked.remove(signal);
            if (!signals.pending.remove(signal)) {
                return;
            }
            signals.decide(signal);
        }
        afterwards(process, signal);
    }

    static void applyDefault(LocalProcess process, ProcessSignal signal) {
        if (signal == ProcessSignal.KILL) {
            raise(process, signal);
            return;
        }
        synchronized (process) {
            of(process).act(signal);
        }
        afterwards(process, signal);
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

    private void resume() {
        if (process.isPaused()) {
            process.spawnedAt += process.runtime.time.nanoTime() - pausedAt;
            process.runtime.paused.remove(process);
            process.mailbox.resume();
            process.wake(null);
        }
    }

    /** What needs the locks of a pool or of keys. */
    private static void afterwards(LocalProcess process, ProcessSignal signal) {
        if (signal != ProcessSignal.RESUME) {
            return;
        }
        Router router = process.router();
        if (router != null) {
            router.resumed();
        }
        if (process.seat != null) {
            process.seat.available(process);
        }
    }

    /** For a process that is ending, and so is not paused again. */
    static void endPause(LocalProcess process) {
        if (process.isPaused()) {
            synchronized (process) {
                of(process).resume();
            }
        }
    }

    static long elapsedNanos(LocalProcess process) {
        synchronized (process) {
            return (process.isPaused() ? of(process).pausedAt : process.runtime.time.nanoTime()) - process.spawnedAt;
        }
    }

    private static final class Caught extends SystemMessage {

        private final ProcessSignal signal;
        private final ProcessSignals.@Nullable Handler handler;

        Caught(ProcessSignal signal, ProcessSignals.@Nullable Handler handler) {
            this.signal = signal;
            this.handler = handler;
        }

        @Override
        void deliver(LocalProcess receiver, Envelope envelope) throws Exception {
            if (handler == null) {
                applyDefault(receiver, signal);
            } else {
                handler.onSignal(receiver.context);
            }
            synchronized (receiver) {
                of(receiver).underWay--;
            }
        }

        @Override
        Object payload() {
            return signal;
        }

        @Override
        boolean reachesActor(LocalProcess receiver) {
            return false;
        }
    }
}
