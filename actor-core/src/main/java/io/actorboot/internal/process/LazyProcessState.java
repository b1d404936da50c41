package io.actorboot.internal.process;

import io.actorboot.Address;
import io.actorboot.ExitStatus;
import io.actorboot.internal.naming.NameBinding;
import io.actorboot.internal.watch.Watchers;
import io.actorboot.remote.Compression;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The parts of a process that most never need. The process's lock guards all that is not volatile. */
final class LazyProcessState {

    volatile @Nullable NameBinding<LocalProcess> name;

    /** How many exit signals a supervisor has in its mailbox. With one, it stops waiting for a child to start. */
    int exitsPending;

    volatile int restarts;
    volatile @Nullable ExitStatus restartedAfter;
    volatile boolean endedInHandler;
    volatile boolean crashedOnCall;

    /** Set before anybody else sees the process. */
    @Nullable
    Router router;

    volatile @Nullable LocalProcessLogger logger;

    /** Set if another node has spawned it. */
    volatile RemoteSpawns.@Nullable Origin remoteOrigin;

    volatile boolean confirmsSends;
    volatile @Nullable Compression compression;

    @Nullable
    Signals signals;

    @Nullable
    CompletableFuture<LocalProcess> threadReturned;

    /** The owner's. */
    long spent;

    @Nullable
    Watchers watchers;

    @Nullable
    Inspection inspection;

    final SmallMap<Address, NameBinding<LocalProcess>> aliases = new SmallMap<>();
    final SmallMap<Address, NameBinding<LocalProcess>> reservations = new SmallMap<>();
    final SmallMap<ProcessWatch.Key, ProcessWatch> watching = new SmallMap<>();
    final SmallMap<ProcessTimer, ProcessTimer> timers = new SmallMap<>();
    final SmallMap<PendingCall, PendingCall> owedCalls = new SmallMap<>();
    final SmallMap<LocalProcess, LocalProcess> metas = new SmallMap<>();

    /** How to give up its topics, its standing subscriptions and its role as a sink. */
    final SmallMap<Object, Runnable> holdings = new SmallMap<>();
}
