package io.actorboot.spi;

import io.actorboot.ActorNode;
import io.actorboot.NameTakenException;
import io.actorboot.SpawnOptions;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Connects a node to its environment, such as Spring or a logging system, while the application starts. */
public interface NodeSetup {

    /** Returns the set-up of a node. */
    static NodeSetup of(ActorNode node) {
        return NodeSpi.of(node).setup();
    }

    /**
     * Buffers the messages for processes that a supervision tree has not started yet. A name is released if the tree
     * has not claimed it by the time the process called {@code root} has started.
     *
     * @param expected the name and mailbox settings of each process
     * @throws NameTakenException if one of the names is in use
     */
    void reserveForTree(String root, List<SpawnOptions> expected);

    /** Changes the setting {@link ActorNode.Builder#mdcOnDemand} of a node that is running. */
    void fillMdcOnDemand(boolean onDemand);

    /**
     * Makes each later send and call carry its sender's MDC, and cleans the MDC after each callback. The supplier gives
     * a copy of this thread's MDC. Carrying is cheap if the supplier returns the same object until the MDC changes.
     */
    void propagateMdc(Supplier<@Nullable Map<String, String>> copy);

    /** Makes each later send and call also carry what the context captures. Call it after {@link #propagateMdc}. */
    void propagate(MessageContext context);

    /** Lets contracts and handlers return one more type of future result. */
    void addAsyncType(AsyncType type);

    /** Lets the replies of a further type be streamed between nodes. */
    void addStreamType(StreamType type);

    /** Sets the gate for what is published to a group by code that has no gate of its own, such as a service. */
    void setGroupGate(SendGate gate);
}
