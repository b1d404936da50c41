package io.actorboot.test;

import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.Address;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spi.Party;
import io.actorboot.spi.ProcessInfo;
import io.actorboot.test.internal.Stage;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

/** Knows who is who in the record, also once a process has lost its name. Safe on any thread. */
final class Parties {
    static final Party TEST = new Party("the test", null, List.of(), null, false);

    /** A cron job, or code that is chained on a future. */
    static final Party NODE = new Party("the node", null, List.of(), null, false);

    private static final Party ELSEWHERE = new Party("other code", null, List.of(), null, false);
    private static final int DEEPEST_FRAME = 30;

    private final Set<Thread> testThreads = ConcurrentHashMap.newKeySet();
    private final Stage stage;
    private final Map<Party, Party> shared = new ConcurrentHashMap<>();
    private final Map<Address, Party> byPid = new ConcurrentHashMap<>();

    Parties(Stage stage) {
        this.stage = stage;
        noteTestThread();
    }

    Party actor(Party party) {
        if (party.handle() instanceof ActorRef pid) {
            byPid.put(pid.address(), share(party));
        }
        return party == Party.OUTSIDE ? nobody() : share(party);
    }

    Party target(Party party) {
        return party == Party.OUTSIDE ? TEST : share(party);
    }

    /** Takes what this thread does from now on for the test's doing. */
    void noteTestThread() {
        if (!stage.isInside()) {
            testThreads.add(Thread.currentThread());
        }
    }

    private Party nobody() {
        if (stage.isInside()) {
            return NODE;
        }
        // A test that completes a mock's future runs what an actor has chained on it.
        boolean chained = StackWalker.getInstance()
                .walk(frames -> frames.limit(DEEPEST_FRAME)
                        .anyMatch(frame -> frame.getClassName().equals(CompletableFuture.class.getName())));
        return chained || !testThreads.contains(Thread.currentThread()) ? ELSEWHERE : TEST;
    }

    Party at(Address address, ActorNode node) {
        Party known = byPid.get(address);
        if (known != null) {
            return known;
        }
        Address owner = address instanceof Address.Key key ? key.owner() : address;
        List<Object> identities = List.of(address, owner, owner instanceof Address.Name name ? name.name() : owner);
        return share(new Party(address.toString(), node.ref(address), identities, null, false));
    }

    /** A living process as it is now, on any node. */
    static Party of(ActorRef ref, ActorNode node) {
        Optional<ProcessInfo> process = NodeSpi.of(node).process(ref.address());
        List<Object> identities = new ArrayList<>(List.of(ref.address()));
        String name = ref.address() instanceof Address.Name own
                ? own.name()
                : process.map(ProcessInfo::name).orElse(null);
        if (name != null) {
            identities.addAll(List.of(name, node.ref(name).address()));
        }
        return new Party(
                name == null ? ref.toString() : "'" + name + "'",
                ref,
                identities,
                process.map(ProcessInfo::actorClass).orElse(null),
                false);
    }

    /** A long record names the same few parties over and over. */
    private Party share(Party party) {
        return shared.computeIfAbsent(party, same -> same);
    }
}
