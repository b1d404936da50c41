package io.actorboot.durable.internal.step;

import io.actorboot.durable.Reminders;
import io.actorboot.durable.internal.jdbc.StoredText;
import io.actorboot.durable.internal.store.ActorId;
import io.actorboot.durable.internal.store.Change;
import io.actorboot.durable.internal.store.DurableStore;
import io.actorboot.durable.internal.store.Marks;
import io.actorboot.durable.internal.store.MessageRow;
import io.actorboot.durable.internal.store.NamedId;
import io.actorboot.durable.internal.store.Payload;
import io.actorboot.spi.HostedActor;
import io.actorboot.spi.ProcessSpi;
import io.actorboot.spring.internal.component.BeanComponent;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.util.Assert;
import org.springframework.util.StringUtils;

/** The {@link Reminders} bean. */
final class StoredReminders implements Reminders {

    private static final Instant LATEST = Instant.parse("9999-12-31T00:00:00Z");
    private static final Duration LONGEST = Duration.ofDays(365_000);

    private final Services services;
    private final Changes changes;
    private final Map<String, BeanComponent> components;

    StoredReminders(Services services, Map<String, BeanComponent> components) {
        this.services = services;
        this.changes = new Changes(services);
        this.components = components;
    }

    @Override
    public void set(String name, Duration delay, Object message) {
        Assert.isTrue(delay.compareTo(LONGEST) <= 0, "The delay of a reminder may be up to a thousand years.");
        Instant now = services.spi().time().now();
        set(name, delay.isNegative() ? now : now.plus(delay), message);
    }

    @Override
    public void set(String name, Instant due, Object message) {
        Assert.isTrue(!due.isAfter(LATEST), "A reminder must be due before the year 10000.");
        ActorId owner = ownerOf(name);
        Payload payload = changes.payloadOf(services.messages().write(owner.name(), message), true);
        // A time that has long passed would make the message look as if no node had understood it for a day.
        long dueAt = due.isBefore(Instant.EPOCH) ? 0 : millisNotBefore(due);
        store(MessageRow.reminder(owner, name, Math.max(dueAt, services.now()), 0, payload));
    }

    @Override
    public void repeat(String name, Duration period, Object message) {
        Assert.isTrue(
                period.compareTo(LONGEST) <= 0 && period.toMillis() > 0,
                "The period of a reminder must be from a millisecond to a thousand years.");
        ActorId owner = ownerOf(name);
        long millis = period.plusNanos(999_999).toMillis();
        // One trace must not last for ever.
        Payload payload = changes.payloadOf(services.messages().write(owner.name(), message), false);
        MessageRow present = findNext(owner, name);
        if (present == null || present.period() != millis) {
            store(MessageRow.reminder(
                    owner, name, millisNotBefore(services.spi().time().now().plus(period)), millis, payload));
        } else if (!isSame(present.payload(), payload)) {
            // A start that gives a new message each time must not keep a crashing reminder from being parked.
            store(present.with(Marks.next(), present.attempts(), payload));
        }
    }

    /** A start has no user. If it repeats the same message, the reminder keeps the user who has set it. */
    private static boolean isSame(Payload present, Payload given) {
        return present.equals(
                given.context().isEmpty()
                        ? new Payload(given.type(), given.size(), given.body(), present.context())
                        : given);
    }

    @Override
    public void cancel(String name) {
        ActorId owner = ownerOf(name);
        if (find(owner, name) != null) {
            changes.store(new Change.CancelReminder(new NamedId(owner, name)), DurableProcess.current());
        }
    }

    @Override
    public Optional<Instant> due(String name) {
        return Optional.ofNullable(findNext(ownerOf(name), name))
                .map(reminder -> Instant.ofEpochMilli(reminder.dueAt()));
    }

    private void store(MessageRow reminder) {
        changes.store(new Change.SetReminder(reminder), DurableProcess.current());
    }

    private static long millisNotBefore(Instant time) {
        return time.plusNanos(999_999).toEpochMilli();
    }

    /** Like {@link #find}, but a reminder that has fired is shown as its row will be once that has been recorded. */
    private @Nullable MessageRow findNext(ActorId owner, String name) {
        Long fired = services.firedReminders().get(new NamedId(owner, name)); // it is removed after the row
        MessageRow row = find(owner, name);
        if (row == null || fired == null || fired != row.id()) {
            return row;
        }
        return row.period() == 0
                ? null
                : MessageRow.reminder(owner, name, row.nextTime(services.now()), row.period(), row.payload());
    }

    private @Nullable MessageRow find(ActorId owner, String name) {
        DurableProcess durable = DurableProcess.current();
        NamedId id = new NamedId(owner, name);
        DurableStore.Transaction transaction =
                durable == null ? services.client().store.currentTransaction() : null;
        return transaction == null
                ? ReminderLookup.find(services.client(), id, durable)
                : ReminderLookup.findInTransaction(services.client(), id, transaction);
    }

    private ActorId ownerOf(String name) {
        if (name.isEmpty() || StoredText.escape(name).length() > StoredText.SHORT) {
            throw new IllegalArgumentException("The name of a reminder must have 1 to " + StoredText.SHORT
                    + " characters, but this one has " + StoredText.escape(name).length() + ".");
        }
        ProcessSpi process = ProcessSpi.current();
        DurableProcess durable = DurableProcess.of(process);
        if (durable != null) {
            return durable.actor();
        }
        BeanComponent component = process != null && process.actor() instanceof HostedActor hosted
                ? components.get(hosted.component())
                : null;
        if (process == null || component == null) {
            throw new IllegalStateException(
                    "Reminders belong to the running process, so they work only in the callbacks of an"
                            + " @ActorComponent. From elsewhere, call the component.");
        }
        String problem = Addresses.whyNotLasting(component);
        if (problem != null) {
            throw new IllegalStateException(
                    StringUtils.capitalize(component.definition().toString()) + " cannot have reminders, because "
                            + problem + ". " + Addresses.CURE);
        }
        return Addresses.of(process, component.name(), component.definition().isKeyed());
    }
}
