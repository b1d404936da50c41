package io.actorboot.internal.process;

import io.actorboot.ActorRef;
import io.actorboot.CallRejectedException;
import io.actorboot.Cancellable;
import io.actorboot.ExitStatus;
import io.actorboot.SpawnException;
import io.actorboot.SpawnOptions;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.support.Formatting;
import io.actorboot.internal.support.Nanos;
import io.actorboot.io.Connected;
import io.actorboot.io.MetaProcess;
import io.actorboot.spi.Attach;
import java.time.Duration;
import java.util.List;

/** Starts the meta-processes of a process, and ends them with it. */
final class MetaProcesses {

    /** Below the time after which a killed owner is abandoned. */
    private static final Duration STOP_TIMEOUT = Duration.ofMillis(1_500);

    private MetaProcesses() {}

    /** Any thread. It blocks only if the start callback does. */
    static ActorRef spawn(LocalProcess owner, MetaProcess meta) {
        return spawn(owner, new MetaActor(owner, meta));
    }

    /** Gives the process a connection, in its own turn. */
    static ActorRef attach(LocalProcess owner, Attach attach) throws Exception {
        MetaActor actor = new MetaActor(owner, attach.connection());
        ActorRef connection;
        try {
            connection = spawn(owner, actor);
        } catch (SpawnException givenUp) {
            throw new CallRejectedException(String.valueOf(givenUp.getMessage()));
        }
        Turn turn = owner.turn();
        boolean accepted = false;
        try {
            owner.actor().onMessage(owner.context, new Connected(connection, attach.info()));
            accepted = !turn.unhandled && !turn.answeredElsewhere;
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
        actor.bind(process);
        try {
            adopt(owner, process, actor);
            actor.start();
            return process.self;
        } catch (Throwable e) {
            process.end(ExitStatus.failure(e));
            throw new SpawnException("could not start " + process + ": " + Formatting.of(e), e);
        } finally {
            // A turn also finds out whether it has ended meanwhile.
            runtime.scheduler.submit(process, Runner.current());
        }
    }

    private static void adopt(LocalProcess owner, LocalProcess process, MetaActor actor) {
        synchronized (owner) {
            if (owner.isEnding()) {
                throw new IllegalStateException("its owner " + owner + " has ended");
            }
            owner.extras().metas.put(process, process);
        }
        synchronized (process) {
            process.extras().holdings.put(owner, () -> {
                actor.interruptRun(); // if it was abandoned, and so had no onStop
                synchronized (owner) {
                    owner.extras().metas.remove(process);
                }
            });
        }
    }

    /** Lets each handle what it has been sent, and kills those that take too long. Waits for them, if it may. */
    static void stopAll(LocalProcess owner, ExitStatus status, boolean mayBlock) {
        LazyProcessState extras = owner.extrasIfAny();
        if (extras == null) {
            return;
        }
        List<LocalProcess> metas;
        synchronized (owner) {
            metas = extras.metas.values();
        }
        if (metas.isEmpty()) {
            return;
        }
        metas.forEach(meta -> Exits.stop(meta, status));
        Cancellable timer = owner.runtime.time.schedule(
                STOP_TIMEOUT.toNanos(),
                () -> metas.forEach(meta -> Exits.kill(meta, Exits.killed("it did not stop with its owner"), false)));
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
