package io.actorboot.internal.meta;

import io.actorboot.ActorRef;
import io.actorboot.CallRejectedException;
import io.actorboot.Cancellable;
import io.actorboot.ExitStatus;
import io.actorboot.SpawnException;
import io.actorboot.SpawnOptions;
import io.actorboot.internal.process.Dispatch;
import io.actorboot.internal.process.Exits;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.NodeRuntime;
import io.actorboot.internal.process.Spawning;
import io.actorboot.internal.process.Termination;
import io.actorboot.internal.process.Wait;
import io.actorboot.internal.process.Watching;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.support.Formatting;
import io.actorboot.internal.support.Nanos;
import io.actorboot.internal.support.SmallMap;
import io.actorboot.io.Connected;
import io.actorboot.io.MetaProcess;
import io.actorboot.spi.Attach;
import java.time.Duration;
import java.util.List;

/** The meta-processes of one process. This class starts them, and stops them when their owner ends. */
public final class MetaProcesses implements Termination.FeatureStep {

    /** This is shorter than the time after which a killed owner is abandoned. */
    private static final Duration STOP_TIMEOUT = Duration.ofMillis(1_500);

    private final SmallMap<LocalProcess, LocalProcess> running = new SmallMap<>();

    public static List<LocalProcess> of(LocalProcess owner) {
        MetaProcesses owned = owner.attachment(MetaProcesses.class);
        return owned == null ? List.of() : owned.running.values();
    }

    /** Starts a meta-process. Safe on any thread. It blocks only if the start callback blocks. */
    public static ActorRef spawn(LocalProcess owner, MetaProcess meta) {
        return spawn(owner, new MetaActor(owner, meta));
    }

    /** Gives a connection to the owner, in the owner's own turn. The connection stops if the owner refuses it. */
    public static ActorRef attach(LocalProcess owner, Attach attach) throws Exception {
        MetaActor actor = new MetaActor(owner, attach.connection());
        ActorRef connection;
        try {
            connection = spawn(owner, actor);
        } catch (SpawnException e) {
            throw new CallRejectedException(String.valueOf(e.getMessage()));
        }

        boolean accepted = false;
        try {
            owner.actor().onMessage(owner.context, new Connected(connection, attach.info()));
            accepted = Dispatch.hasAccepted(owner);
            return connection;
        } finally {
            if (!accepted) {
                actor.refuse();
            }
        }
    }

    private static ActorRef spawn(LocalProcess owner, MetaActor actor) {
        NodeRuntime runtime = owner.runtime;
        LocalProcess process = Spawning.create(runtime, null, owner, () -> actor, SpawnOptions.defaults(), false, null);
        try {
            adopt(owner, process, actor);
            actor.start(process);
            return process.self;
        } catch (Throwable e) {
            process.end(ExitStatus.failure(e));
            throw new SpawnException("could not start " + process + ": " + Formatting.of(e), e);
        } finally {
            // The turn also finds out whether the process has ended meanwhile.
            runtime.scheduler.submit(process, Runner.current());
        }
    }

    private static void adopt(LocalProcess owner, LocalProcess process, MetaActor actor) {
        MetaProcesses owned = owner.attachment(MetaProcesses.class, MetaProcesses::new);
        owned.running.put(process, process);
        process.onRelease(owner, () -> {
            // A meta-process that was abandoned has had no onStop.
            actor.interruptRun();
            owned.running.remove(process);
        });
        // This adds and then reads the owner's phase. The owner does the reverse as it ends, so one sees the other.
        if (owner.isEnding()) {
            throw new IllegalStateException("its owner " + owner + " has ended");
        }
    }

    @Override
    public String name() {
        return "meta-processes";
    }

    /** Lets each meta-process handle its messages and stop, and kills those that take too long. */
    @Override
    public void run(ExitStatus status, boolean mayBlock) {
        List<LocalProcess> metas = running.values();
        if (metas.isEmpty()) {
            return;
        }
        metas.forEach(meta -> Exits.stop(meta, status));
        ExitStatus killed = Exits.killed("it did not stop with its owner");
        Runnable killAll = () -> metas.forEach(meta -> Exits.kill(meta, killed, false));
        Cancellable timer = metas.getFirst().runtime.time.schedule(STOP_TIMEOUT.toNanos(), killAll);
        if (mayBlock && metas.stream().allMatch(MetaProcesses::awaitEnd)) {
            timer.cancel();
        }
    }

    private static boolean awaitEnd(LocalProcess meta) {
        Wait wait = new Wait(meta.self, Wait.Kind.EXIT);
        Watching.onExit(meta, wait::complete);
        return wait.await(meta.runtime, Nanos.of(STOP_TIMEOUT), () -> false);
    }
}
