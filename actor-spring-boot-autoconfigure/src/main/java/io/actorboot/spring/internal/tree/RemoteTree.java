package io.actorboot.spring.internal.tree;

import io.actorboot.ActorContext;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.Address;
import io.actorboot.ExitStatus;
import io.actorboot.SpawnOptions;
import io.actorboot.cron.CronJob;
import io.actorboot.spi.ContractCall;
import io.actorboot.spi.HostedActor;
import io.actorboot.spi.RootSupervisor;
import io.actorboot.spring.internal.component.BeanComponent;
import io.actorboot.spring.internal.component.ComponentCatalog;
import io.actorboot.spring.internal.component.ComponentRegistrar;
import io.actorboot.supervision.ChildSpec;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Runs the keyed actors and the singletons on the second node of a test. In a real cluster, that node would have its
 * own process of each other component. Here those processes exist once, and their names lead to the test's node.
 */
final class RemoteTree {

    private final ActorNode remote;
    private final ActorRef root;
    private final List<CronJob> jobs;

    RemoteTree(ActorNode remote, ActorNode own, ComponentCatalog components, RootSupervisor.Listener backoffs) {
        this.remote = remote;
        List<ChildSpec> children = components.components().stream()
                .filter(component -> component.definition().startsWithApplication())
                .map(component -> component.isClustered()
                        ? ChildSpec.of(component.name(), component.name())
                        : ChildSpec.of(component.name(), () -> new Forwarder(own.ref(component.name()))))
                .toList();
        this.root = remote.spawn(RootSupervisor.of(children, backoffs), SpawnOptions.named(ComponentRegistrar.ROOT));
        this.jobs = new CronPlan(remote, components)
                .jobs().stream()
                        .filter(job -> job.target().map(ActorRef::address).orElse(null) instanceof Address.Name name
                                && components
                                        .find(name.name())
                                        .filter(BeanComponent::isClustered)
                                        .isPresent())
                        .toList();
        jobs.forEach(remote.cron()::add);
    }

    void stop() {
        jobs.forEach(job -> remote.cron().remove(job.name()));
        remote.exit(root, ExitStatus.SHUTDOWN);
        remote.whenExited(root).join();
    }

    /** Passes each message on within this JVM, so that it is not serialized. */
    private record Forwarder(ActorRef target) implements HostedActor {

        @Override
        public void onMessage(ActorContext ctx, Object message) {
            ctx.forward(target);
        }

        @Override
        public @Nullable Object onCall(ActorContext ctx, Object request) {
            return ctx.forward(target);
        }

        @Override
        public @Nullable Object onContract(ActorContext ctx, ContractCall call) {
            return ctx.forward(target);
        }

        @Override
        public String component() {
            return "Forwarder";
        }

        @Override
        public Class<?> actorClass() {
            return Forwarder.class;
        }
    }
}
