package io.actorboot.test;

import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.Address;
import io.actorboot.spi.inspect.NodeInspector;
import io.actorboot.spi.inspect.ProcessInfo;
import io.actorboot.spi.testing.Participant;
import io.actorboot.test.internal.SimulationSequencer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Identifies the source and the target of each recorded effect, even after a process has lost its name. Thread-safe.
 */
final class Participants {
    static final Participant TEST = new Participant("the test", null, List.of(), null, false);

    /** The source of effects from a cron job, or from code that is chained on a future. */
    static final Participant NODE = new Participant("the node", null, List.of(), null, false);

    private static final Participant OTHER_CODE = new Participant("other code", null, List.of(), null, false);
    private static final int MAX_STACK_DEPTH = 30;

    private final Set<Thread> testThreads = ConcurrentHashMap.newKeySet();
    private final SimulationSequencer sequencer;
    private final Map<Participant, Participant> interned = new ConcurrentHashMap<>();
    private final Map<Address, Participant> byPid = new ConcurrentHashMap<>();

    Participants(SimulationSequencer sequencer) {
        this.sequencer = sequencer;
        markTestThread();
    }

    Participant actor(Participant participant) {
        if (participant.handle() instanceof ActorRef pid) {
            byPid.put(pid.address(), intern(participant));
        }
        return participant == Participant.OUTSIDE ? callerOutsideProcess() : intern(participant);
    }

    Participant target(Participant participant) {
        return participant == Participant.OUTSIDE ? TEST : intern(participant);
    }

    /** Attributes what the current thread does from now on to the test. */
    void markTestThread() {
        if (!sequencer.isInStep()) {
            testThreads.add(Thread.currentThread());
        }
    }

    private Participant callerOutsideProcess() {
        if (sequencer.isInStep()) {
            return NODE;
        }
        // When a test completes a mock's future, the test's thread runs the code that an actor has chained on the
        // future.
        boolean chained = StackWalker.getInstance()
                .walk(frames -> frames.limit(MAX_STACK_DEPTH)
                        .anyMatch(frame -> frame.getClassName().equals(CompletableFuture.class.getName())));
        return chained || !testThreads.contains(Thread.currentThread()) ? OTHER_CODE : TEST;
    }

    Participant at(Address address, ActorNode node) {
        Participant known = byPid.get(address);
        if (known != null) {
            return known;
        }
        Address owner = address instanceof Address.Key key ? key.owner() : address;
        List<Object> identities = List.of(address, owner, owner instanceof Address.Name name ? name.name() : owner);
        return intern(new Participant(address.toString(), node.ref(address), identities, null, false));
    }

    /** Describes a live process in its current state. The node does not have to be simulated. */
    static Participant of(ActorRef ref, ActorNode node) {
        Optional<ProcessInfo> process = NodeInspector.of(node).process(ref.address());
        List<Object> identities = new ArrayList<>(List.of(ref.address()));
        String name = ref.address() instanceof Address.Name own
                ? own.name()
                : process.map(ProcessInfo::name).orElse(null);
        if (name != null) {
            identities.addAll(List.of(name, node.ref(name).address()));
        }
        return new Participant(
                name == null ? ref.toString() : "'" + name + "'",
                ref,
                identities,
                process.map(ProcessInfo::actorClass).orElse(null),
                false);
    }

    /** Shares equal instances to save memory, because a long log names the same few participants many times. */
    private Participant intern(Participant participant) {
        return interned.computeIfAbsent(participant, same -> same);
    }
}
