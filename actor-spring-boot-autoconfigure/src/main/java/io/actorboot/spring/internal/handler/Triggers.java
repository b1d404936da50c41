package io.actorboot.spring.internal.handler;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.actorboot.ActorNode;
import io.actorboot.Event;
import io.actorboot.Topic;
import io.actorboot.spring.OnCron;
import io.actorboot.spring.OnEvent;
import io.actorboot.spring.internal.setup.ActorSetupException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.core.env.PropertyResolver;

/**
 * The handlers of events and cron ticks, with their placeholders resolved.
 *
 * @param byTopic the handlers of each topic that the component subscribes to
 * @param otherEvents the {@code @OnEvent} methods that name no topic
 * @param jobs the {@code @OnCron} methods that have a schedule
 * @param otherTicks the {@code @OnCron} method that has no schedule, if any
 */
public record Triggers(
        Map<Source, HandlerTable> byTopic,
        HandlerTable otherEvents,
        List<CronHandler> jobs,
        @Nullable Handler otherTicks) {

    static Triggers of(List<Handler> events, List<Handler> ticks, PropertyResolver properties) {
        Map<Source, List<Handler>> grouped = events.stream()
                .collect(Collectors.groupingBy(
                        handler -> new Source(topicOf(handler, properties), nodeOf(handler, properties)),
                        () -> new TreeMap<>(Comparator.comparing(Source::topic).thenComparing(Source::node)),
                        Collectors.toList()));
        HandlerTable otherEvents = new HandlerTable(requireNonNullElse(grouped.remove(new Source("", "")), List.of()));
        Map<Source, HandlerTable> byTopic = new LinkedHashMap<>();
        grouped.forEach((topic, handlers) -> byTopic.put(topic, new HandlerTable(handlers)));
        List<CronHandler> jobs = new ArrayList<>();
        Handler otherTicks = null;
        for (Handler handler : ticks) {
            OnCron cron = requireNonNull(AnnotatedElementUtils.findMergedAnnotation(handler.method(), OnCron.class));
            if (!cron.value().isEmpty()) {
                jobs.add(new CronHandler(
                        handler,
                        resolve(handler, cron.value(), properties).strip(),
                        resolve(handler, cron.zone(), properties),
                        cron.overlap(),
                        cron.oncePerCluster()));
            } else if (otherTicks == null) {
                otherTicks = handler;
            } else {
                throw new ActorSetupException(
                        handler + " and " + otherTicks
                                + " are both marked @OnCron with no schedule, so they are ambiguous.",
                        "Keep one, and tell the jobs apart by CronTick.job().");
            }
        }
        return new Triggers(byTopic, otherEvents, List.copyOf(jobs), otherTicks);
    }

    private static String topicOf(Handler handler, PropertyResolver properties) {
        String written = requireNonNull(AnnotatedElementUtils.findMergedAnnotation(handler.method(), OnEvent.class))
                .topic();
        String topic = resolve(handler, written, properties);
        int bytes = topic.getBytes(StandardCharsets.UTF_8).length;
        if (!written.isEmpty() && (bytes < 1 || bytes > 255)) {
            throw new ActorSetupException(
                    handler + " names a topic of " + bytes + " bytes.", "Give the topic a name of 1 to 255 bytes.");
        }
        return topic;
    }

    private static String nodeOf(Handler handler, PropertyResolver properties) {
        OnEvent marked = requireNonNull(AnnotatedElementUtils.findMergedAnnotation(handler.method(), OnEvent.class));
        String node = resolve(handler, marked.node(), properties);
        if (!node.isEmpty() && (marked.topic().isEmpty() || !node.matches("[^@]+(@[^@]+)?"))) {
            throw new ActorSetupException(
                    handler + " names the node '" + node + "', which is malformed or has no topic with it.",
                    "Give it a topic, and write the node as name@host.");
        }
        return node.isEmpty() || node.contains("@") ? node : node + "@localhost";
    }

    private static String resolve(Handler handler, String text, PropertyResolver properties) {
        try {
            return properties.resolveRequiredPlaceholders(text);
        } catch (IllegalArgumentException e) {
            throw new ActorSetupException(
                    handler + " has a placeholder with no value: " + e.getMessage() + ".",
                    "Set that property, or give the placeholder a default after a colon.",
                    e);
        }
    }

    /** The best handlers for an event, as in {@link HandlerTable#select}. */
    public List<Handler> select(Event event, String ownNode) {
        Class<?> payload = event.payload().getClass();
        Topic topic = event.topic();
        HandlerTable named = topic.node().equals(ownNode) ? byTopic.get(new Source(topic.name(), "")) : null;
        List<Handler> best = (named != null
                        ? named
                        : byTopic.getOrDefault(new Source(topic.name(), topic.node()), otherEvents))
                .select(payload);
        return best.isEmpty() ? otherEvents.select(payload) : best;
    }

    /** A topic that a handler names. An empty node name means the component's own node. */
    public record Source(String topic, String node) {

        public Topic on(ActorNode own) {
            return node.isEmpty() ? own.topic(topic) : own.topic(topic, node);
        }
    }
}
