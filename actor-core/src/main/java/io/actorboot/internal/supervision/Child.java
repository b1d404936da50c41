package io.actorboot.internal.supervision;

import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import io.actorboot.SpawnOptions;
import io.actorboot.supervision.ChildInfo;
import io.actorboot.supervision.ChildSpec;
import io.actorboot.supervision.Restart;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One child of a supervisor. This object outlives the child's processes: each restart gives it a new process. */
final class Child {

    final ChildSpec spec;
    final Restart restart;

    SpawnOptions options;
    ChildInfo.State state = ChildInfo.State.STOPPED;

    @Nullable
    ActorRef process;

    @Nullable
    ExitStatus lastExit;

    boolean reserved;
    int restarts;
    int consecutiveFailures;
    long launchedAt;

    /** The message that will restart this child. Any other restart message for the child is out of date. */
    @Nullable
    Object pendingRestart;

    Child(ChildSpec spec, Restart supervisorDefault) {
        this.spec = spec;
        this.restart = spec.restart().orElse(supervisorDefault);
        this.options = spec.options();
    }

    String name() {
        return spec.name();
    }

    /** Whether the child has a process or is waiting to be restarted. */
    boolean isActive() {
        return state != ChildInfo.State.STOPPED && state != ChildInfo.State.DISABLED;
    }

    boolean isRestarting() {
        return state == ChildInfo.State.RESTARTING || state == ChildInfo.State.STARTING;
    }

    ChildInfo info() {
        return new Snapshot(name(), state, Optional.ofNullable(process), restarts, Optional.ofNullable(lastExit));
    }

    private record Snapshot(
            String name, ChildInfo.State state, Optional<ActorRef> ref, int restarts, Optional<ExitStatus> lastExit)
            implements ChildInfo {}
}
