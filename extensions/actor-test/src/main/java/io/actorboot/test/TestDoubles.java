package io.actorboot.test;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;

import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.Address;
import io.actorboot.NameTakenException;
import io.actorboot.SpawnOptions;
import io.actorboot.Topic;
import io.actorboot.TopicOptions;
import io.actorboot.TopicPublisher;
import io.actorboot.Watchable;
import io.actorboot.spi.inspect.NodeInspector;
import io.actorboot.spi.testing.Participant;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/** The probes and topics that the test kit adds to a node in place of the rest of the application. */
final class TestDoubles {
    private final Map<String, TestProbe> namedProbes = new ConcurrentHashMap<>();

    /**
     * The names of the probes that the kit has started only so that a name exists. The test has not asked for these
     * probes, so it will not answer calls to them.
     */
    private final Set<String> placeholders = ConcurrentHashMap.newKeySet();

    private final Set<String> replacedComponents = ConcurrentHashMap.newKeySet();
    private final Map<Topic, TopicPublisher> publishers = new ConcurrentHashMap<>();
    private final Supplier<ActorNode> node;
    private final Supplier<String> transcript;
    private final Map<ActorNode, TestProbe> topicOwners = new ConcurrentHashMap<>();

    TestDoubles(Supplier<ActorNode> node, Supplier<String> transcript) {
        this.node = node;
        this.transcript = transcript;
    }

    TestProbe probe() {
        return TestProbe.spawn(node.get(), SpawnOptions.defaults(), transcript);
    }

    TestProbe probe(String name) {
        if (replacedComponents.contains(name)) {
            return substitute(name);
        }
        placeholders.remove(name);
        TestProbe known = namedProbes.get(name);
        return known != null && isAlive(known.ref()) ? known : spawnNamed(name);
    }

    private boolean isAlive(ActorRef ref) {
        return NodeInspector.of(node.get()).process(ref.address()).isPresent();
    }

    private TestProbe spawnNamed(String name) {
        if (isAlive(node.get().ref(name))) {
            throw new NameTakenException("'" + name + "' is a real actor here, so no probe can have that name.");
        }
        TestProbe probe = TestProbe.spawn(node.get(), SpawnOptions.named(name), transcript);
        namedProbes.put(name, probe);
        return probe;
    }

    /** Reserves a component's name for the probe that replaces the component. */
    void reserve(String component) {
        replacedComponents.add(component);
    }

    /** Returns the probe that receives the messages of all processes of a replaced component. */
    TestProbe substitute(String component) {
        return namedProbes.computeIfAbsent(
                component, name -> TestProbe.substitute(node.get(), node.get().ref(name), transcript));
    }

    /** Creates an owner for a name or a topic that does not exist, so that an actor can link to it or monitor it. */
    void ensureExists(Watchable target) {
        if (target instanceof Topic topic) {
            publisher(node.get(), topic.name());
        } else if (((ActorRef) target).address() instanceof Address.Name name
                && !namedProbes.containsKey(name.name())) {
            placeholders.add(name.name());
            spawnNamed(name.name());
        }
    }

    void registered(TopicPublisher publisher) {
        publishers.put(publisher.topic(), publisher);
    }

    TopicPublisher publisher(ActorNode on, String topic) {
        boolean open = NodeInspector.of(on).topics().stream()
                .anyMatch(each -> each.name().equals(topic));
        if (!open) {
            TestProbe owner = requireNonNullElseGet(
                    topicOwners.get(on), () -> TestProbe.spawn(on, SpawnOptions.defaults(), transcript));
            topicOwners.put(on, owner);
            owner.run(ctx -> ctx.registerTopic(topic, TopicOptions.defaults()));
        }
        return requireNonNull(publishers.get(on.topic(topic)));
    }

    boolean isProbe(Participant participant) {
        return participant.actorClass() == TestProbe.class || hasAnyName(participant, replacedComponents);
    }

    boolean isPlaceholder(Participant participant) {
        return hasAnyName(participant, placeholders);
    }

    private static boolean hasAnyName(Participant participant, Set<String> names) {
        return participant.identities().stream()
                .anyMatch(identity -> identity instanceof String name && names.contains(name));
    }
}
