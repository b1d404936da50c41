package io.actorboot.spring.internal.tree;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.actorboot.Actor;
import io.actorboot.ActorNode;
import io.actorboot.SpawnOptions;
import io.actorboot.cron.CronFailure;
import io.actorboot.cron.CronJob;
import io.actorboot.cron.CronTick;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spring.Instances;
import io.actorboot.spring.internal.component.BeanComponent;
import io.actorboot.spring.internal.component.ComponentCatalog;
import io.actorboot.spring.internal.component.ComponentDefinition;
import io.actorboot.spring.internal.config.CronSettings;
import io.actorboot.spring.internal.config.PropertyNames;
import io.actorboot.spring.internal.handler.ActorClass;
import io.actorboot.spring.internal.handler.CronHandler;
import io.actorboot.spring.internal.setup.ActorSetupException;
import java.time.DateTimeException;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Builds the cron jobs from {@code @OnCron} methods and from {@code actor.cron}, which overrides the annotations. */
final class CronPlan {

    private final ActorNode node;
    private final ComponentCatalog components;

    CronPlan(ActorNode node, ComponentCatalog components) {
        this.node = node;
        this.components = components;
    }

    List<CronJob> jobs() {
        Map<String, String> keys = new TreeMap<>();
        components.cronSettings().keySet().forEach(key -> keys.put(PropertyNames.canonical(key), key));
        Map<String, CronHandler> annotated = new HashMap<>();
        Set<String> ofMethods = new TreeSet<>();
        List<CronJob> jobs = new ArrayList<>();
        for (BeanComponent component : components.components()) {
            for (CronHandler method :
                    component.definition().actorClass().triggers().jobs()) {
                String name = method.jobOf(component.name());
                CronHandler other = annotated.put(PropertyNames.canonical(name), method);
                if (other != null) {
                    throw new ActorSetupException(
                            method.handler() + " and " + other.handler() + " would both have the cron job '" + name
                                    + "'.",
                            "Rename one of them.");
                }
                ofMethods.add(name);
                jobs.add(ofMethod(name, component, method, keys.remove(PropertyNames.canonical(name))));
            }
        }
        keys.values().forEach(key -> jobs.add(ofProperties(key, settingsOf(key), ofMethods)));
        return jobs.stream().filter(Objects::nonNull).toList();
    }

    private CronSettings settingsOf(@Nullable String key) {
        return key == null
                ? CronSettings.none()
                : requireNonNull(components.cronSettings().get(key));
    }

    private @Nullable CronJob ofMethod(String name, BeanComponent component, CronHandler method, @Nullable String key) {
        CronSettings settings = settingsOf(key);
        if (settings.target() != null || settings.node() != null) {
            throw new ActorSetupException(
                    "actor.cron." + key + " has a target or a node, but is the job of " + method.handler() + ".",
                    "Remove that, or rename the job.");
        }
        String source = "The @OnCron on " + method.handler() + (key == null ? "" : ", with actor.cron." + key + ",");
        String schedule = requireNonNullElse(settings.schedule(), method.schedule());
        return build(source, schedule, settings, method, () -> sending(name, schedule, component));
    }

    private CronJob sending(String name, String schedule, BeanComponent target) {
        return CronJob.sending(name, schedule, node.ref(target.name()))
                .withOncePerCluster(target.definition().isOnePerCluster());
    }

    private @Nullable CronJob ofProperties(String name, CronSettings settings, Set<String> ofMethods) {
        String source = "actor.cron." + name;
        String schedule = settings.schedule();
        if (schedule == null || settings.target() == null) {
            throw new ActorSetupException(
                    source + " has no " + (schedule == null ? "schedule" : "target")
                            + ", and no @OnCron method has a job of that name. Theirs are " + ofMethods + ".",
                    "Give it a schedule such as \"0 3 * * *\" and a component as its target. To set "
                            + "a method's schedule here, mark that @OnCron(\"-\") and name the job "
                            + "<component>-<method>.");
        }
        String other = settings.node();
        if (other != null) {
            String factory = settings.target();
            return build(
                    source,
                    schedule,
                    settings,
                    null,
                    () -> CronJob.spawningOn(name, schedule, other, factory, SpawnOptions.defaults()));
        }
        BeanComponent target = component(source + ".target", settings.target());
        if (!target.definition().startsWithApplication()) {
            ActorClass type = target.definition().actorClass();
            if (type.triggers().otherTicks() != null
                    || type.messages().select(CronTick.class).stream()
                            .anyMatch(handler -> handler.messageClass() == CronTick.class)) {
                throw new ActorSetupException(
                        source + ".target names " + target.definition()
                                + ", which is ON_DEMAND, so each run spawns it and its handler of "
                                + "ticks would get none.",
                        "Have its @OnStart method begin the work, and call ctx.stop() when that is "
                                + "done. Or make it instances = ONE.");
            }
            return build(
                    source,
                    schedule,
                    settings,
                    null,
                    () -> CronJob.spawning(name, schedule, target.name(), SpawnOptions.defaults()));
        }
        checkHandles(
                source + ".target",
                target,
                CronTick.class,
                "Give it a method that is marked @OnCron with no schedule.");
        return build(source, schedule, settings, null, () -> sending(name, schedule, target));
    }

    private @Nullable CronJob build(
            String source,
            String schedule,
            CronSettings settings,
            @Nullable CronHandler method,
            Supplier<CronJob> bare) {
        if (schedule.strip().equals(CronHandler.OFF)) {
            return null;
        }
        String zone = requireNonNullElse(settings.zone(), method == null ? "" : method.zone())
                .strip();
        CronJob job;
        try {
            job = bare.get().withZone(zone.isEmpty() ? ZoneId.systemDefault() : ZoneId.of(zone));
        } catch (IllegalArgumentException e) {
            throw new ActorSetupException(
                    source + " is not valid: " + e.getMessage(),
                    "Write a schedule such as \"0 3 * * *\", or \"-\" for none.",
                    e);
        } catch (DateTimeException e) {
            throw new ActorSetupException(
                    source + " has the unknown zone '" + zone + "'.", "Name one such as Europe/Berlin or UTC.", e);
        }
        if (job.schedule()
                .next(NodeSpi.of(node).time().now().atZone(job.zone()))
                .isEmpty()) {
            throw new ActorSetupException(
                    source + " would never run: no day matches '" + schedule + "'.", "Correct its day or month.");
        }
        boolean once = job.oncePerCluster() || (method != null && method.oncePerCluster());
        job = job.withOncePerCluster(requireNonNullElse(settings.oncePerCluster(), once))
                .withOverlap(requireNonNullElse(settings.overlap(), method == null || method.overlap()))
                .withEnabled(settings.enabled());
        if (settings.fallback() == null) {
            return job;
        }
        String key = "actor.cron." + job.name() + ".fallback";
        BeanComponent fallback = component(key, settings.fallback());
        checkHandles(key, fallback, CronFailure.class, "Give it an @OnMessage method that takes a CronFailure.");
        return job.withFallback(node.ref(fallback.name()));
    }

    private BeanComponent component(String key, String name) {
        return components
                .find(name)
                .orElseThrow(() -> new ActorSetupException(
                        key + " names '" + name + "', which is not a component.",
                        "Choose from " + components.names() + "."));
    }

    private static void checkHandles(String key, BeanComponent component, Class<?> message, String action) {
        ComponentDefinition definition = component.definition();
        ActorClass type = definition.actorClass();
        if (definition.annotation().instances() != Instances.ONE && !definition.isOnePerCluster()) {
            throw new ActorSetupException(
                    key + " names " + definition + ", which is "
                            + definition.annotation().instances() + " and so has no one process to send to.",
                    "Name a component with instances = ONE, which can pass the message on.");
        }
        boolean handles = Actor.class.isAssignableFrom(type.type())
                || !type.messages().select(message).isEmpty()
                || (message == CronTick.class && type.triggers().otherTicks() != null);
        if (!handles) {
            throw new ActorSetupException(
                    key + " names " + definition + ", which has no handler for a " + message.getSimpleName() + ".",
                    action);
        }
    }
}
