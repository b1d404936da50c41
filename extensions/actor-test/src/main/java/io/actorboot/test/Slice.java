package io.actorboot.test;

import io.actorboot.Actor;
import io.actorboot.ActorNode;
import io.actorboot.spi.testing.ComponentSlice;
import io.actorboot.spring.ActorNodeCustomizer;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ApplicationListener;
import org.springframework.context.event.ContextRefreshedEvent;

/** Runs an application's node as a simulation, and replaces the components that the test has not chosen with probes. */
final class Slice implements ComponentSlice, ActorNodeCustomizer, ApplicationListener<ContextRefreshedEvent> {
    private final Set<Class<?>> chosen;
    private final SimulatedNode simulated;
    private final boolean isRemote;
    private final Set<Class<?>> found = new HashSet<>();
    private @Nullable Runnable start;
    private boolean isNodeSimulated;

    Slice(Set<Class<?>> chosen, SimulatedNode simulated, boolean isRemote) {
        this.isRemote = isRemote;
        this.chosen = chosen;
        this.simulated = simulated;
    }

    @Override
    public void customize(ActorNode.Builder builder) {
        if (isRemote) {
            simulated.prepareWithRemoteNode(builder);
        } else {
            simulated.prepare(builder);
        }
        isNodeSimulated = true;
    }

    @Override
    public Optional<ActorNode> remoteNode() {
        return simulated.remoteNode();
    }

    @Override
    public boolean replaces(String name, Class<?> component) {
        found.add(component);
        boolean replaced = !chosen.isEmpty() && !chosen.contains(component);
        if (replaced) {
            simulated.doubles.reserve(name);
        }
        return replaced;
    }

    @Override
    public Actor substitute(String component, Class<?> type, Set<String> topics) {
        return simulated.doubles.substitute(component).newActor(component, type, topics);
    }

    @Override
    public void defer(Runnable start) {
        this.start = start;
    }

    @Override
    public void onApplicationEvent(ContextRefreshedEvent event) {
        if (start == null || !isNodeSimulated) {
            throw new IllegalStateException("@ActorTest must make the node itself, but actor.enabled is false or the "
                    + "application has an ActorNode bean. Use an ActorNodeCustomizer instead of that bean.");
        }
        for (Class<?> type : chosen) {
            if (!found.contains(type)) {
                throw new IllegalStateException("@ActorTest names " + type.getName() + ", which is not among the "
                        + "application's components. Mark it @ActorComponent, and @Import it if no scan finds it.");
            }
        }
        simulated.attach(event.getApplicationContext().getBean(ActorNode.class));
        simulated.sequencer.beforeFirstWait(start);
    }
}
