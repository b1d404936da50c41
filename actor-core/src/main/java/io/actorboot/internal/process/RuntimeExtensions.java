package io.actorboot.internal.process;

import io.actorboot.ActorContext;
import io.actorboot.ActorFactory;
import io.actorboot.Address;
import io.actorboot.SpawnOptions;
import io.actorboot.internal.spi.RoutingActor;
import io.actorboot.spi.inspect.ProcessInfo;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What the kernel needs from the features that are built on it. The node implements this interface, and so wires them
 * in.
 */
public interface RuntimeExtensions {

    /** Makes the context that the actor of a new process will see. The process is not fully constructed yet. */
    ActorContext newContext(LocalProcess process);

    /** Makes the router that takes the messages of a new process to its children. */
    Router newRouter(LocalProcess owner, RoutingActor actor);

    /** Makes the ref of an address that belongs to another node. */
    Ref refOnOtherNode(NodeRuntime runtime, Address address);

    /** Gives the request of a call to the actor, and returns the reply. It runs in the process's own turn. */
    @Nullable
    Object handleCall(LocalProcess process, Object request) throws Exception;

    /** Is called in the first turn of a process whose {@code onStart} has returned. */
    void started(LocalProcess process);

    /** Returns a read-only view of a process. */
    ProcessInfo describe(LocalProcess process);

    /** Asks a process of this node for its {@code onInspect} entries, or only for those with the given keys. */
    Map<String, String> inspect(Ref target, List<String> keys);

    /** Returns whether a factory is the runtime's own. Such a factory is quick, and runs no user's code. */
    boolean isBuiltIn(ActorFactory factory);

    /** Returns how many messages may wait under a name while its process is down. The result 0 means no limit. */
    int capacityWhileDown(ActorFactory factory, SpawnOptions options);
}
