package io.actorboot.test;

import io.actorboot.ActorRef;
import io.actorboot.Address;
import io.actorboot.ExitStatus;
import io.actorboot.Watchable;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A fake of another node, for testing an actor that uses processes or topics on other nodes. Get a fake node from
 * {@link Simulation#fakeNode}.
 *
 * <p>While the fake node is up, it accepts every message, every link and every monitor, and returns a pid for each
 * spawn. A call to the fake node fails unless the test has set a reply with {@link Simulation#answer}.
 *
 * <p>While the fake node is down, actors cannot connect to it. Actors also cannot connect to a node for which the test
 * has created no fake.
 */
public final class FakeNode {

    private final String name;
    private final Simulation simulation;
    private final AtomicLong numbers = new AtomicLong();
    private volatile boolean up = true;
    private volatile @Nullable FakeConnection connection;

    FakeNode(String name, Simulation simulation) {
        this.name = name;
        this.simulation = simulation;
    }

    /** Returns the fake node's name, in the form {@code name@host}. */
    public String name() {
        return name;
    }

    /** Returns the ref of the process that has the given name on the fake node. */
    public ActorRef ref(String processName) {
        return simulation.node().ref(processName, name);
    }

    /**
     * Takes the fake node down. The connection to the node ends, so each process that monitors or is linked to a target
     * on the node is notified. New connections are refused until you call {@link #comeUp()}.
     */
    public void goDown() {
        up = false;
        withConnection(open -> open.close("the test has taken it down"));
    }

    /** Brings the fake node up again. An actor that next uses the node connects to it again. */
    public void comeUp() {
        up = true;
    }

    /**
     * Simulates the end of a process or a topic of the fake node. Each process that monitors the target or is linked to
     * the target is notified with the given status.
     */
    public void end(Watchable target, ExitStatus status) {
        withConnection(open -> open.end(target, status));
    }

    /** Publishes an event to the processes that have subscribed to the given topic of the fake node. */
    public void publish(String topic, Object payload) {
        withConnection(open ->
                open.publish(simulation.node().topic(topic, name), nextNumber(), simulation.sequencer.now(), payload));
    }

    private void withConnection(Consumer<FakeConnection> action) {
        simulation.sequencer.interleave();
        FakeConnection open = connection;
        if (open != null) {
            action.accept(open);
        }
        simulation.sequencer.interleave();
    }

    private long nextNumber() {
        return numbers.incrementAndGet();
    }

    ActorRef newPid() {
        return simulation.node().ref(new Address.Pid(name, 1, nextNumber()));
    }

    /** Accepts a connection. Returns false if the node is down. */
    boolean accept(FakeConnection opened) {
        connection = opened;
        return up;
    }
}
