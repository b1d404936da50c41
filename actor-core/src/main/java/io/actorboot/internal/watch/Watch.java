package io.actorboot.internal.watch;

import io.actorboot.ExitStatus;

/** Somebody's interest in the end of a target. */
public interface Watch {

    /** Called at most once, on the thread that ended the target. It must not block or run a user's code. */
    void fire(ExitStatus status);
}
