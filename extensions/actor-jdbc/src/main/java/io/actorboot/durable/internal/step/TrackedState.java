package io.actorboot.durable.internal.step;

import io.actorboot.durable.internal.json.StateCodec;
import io.actorboot.durable.internal.store.ActorId;
import java.util.Arrays;

/** The durable fields of one bean, and what they were after the last step. Only the process's turns use it. */
final class TrackedState {

    private final DurableComponent component;
    private final Object bean;
    private final byte[] initial;
    private final Runnable resetOrder;
    private byte[] current;
    private String unknownFields = "";
    private boolean hasRow;

    /** Whether the row lacks something that the fields show, because of a migration or a new field. */
    private boolean isRowOutdated;

    /** Takes the fields' present values as the initial ones. */
    TrackedState(DurableComponent component, Object bean) {
        this.component = component;
        this.bean = bean;
        this.resetOrder = component.codec.noteInitialValues(bean);
        this.initial = component.shareInitialState(component.codec.write(bean));
        this.current = initial;
    }

    /**
     * Is called after the fields have been loaded. Their JSON may differ from the row's in form, without being a
     * change.
     */
    void loaded(StateLoader.Claimed row) {
        current = component.codec.write(bean);
        unknownFields = row.unknownFields();
        isRowOutdated = row.stored().version() != component.codec.version()
                || !StateCodec.toRow(current, unknownFields).equals(row.stored().json());
        hasRow = true;
    }

    void reset() {
        resetOrder.run();
        component.codec.restore(bean, initial);
    }

    /** Gives the fields the values that they had before the running step. */
    @SuppressWarnings("EmptyCatch")
    void undo() {
        try {
            if (Arrays.equals(component.codec.write(bean), current)) {
                return;
            }
        } catch (IllegalArgumentException changedToAValueThatCannotBeWritten) {
            // The fields are restored.
        }
        resetOrder.run();
        component.codec.restore(bean, current);
    }

    /** Records in the step what it has done to the fields. Throws if their values cannot be stored. */
    void seal(DurableStep step, ActorId actor) {
        byte[] now = component.codec.write(bean);
        boolean changed = !Arrays.equals(now, step.deletesState ? initial : current);
        boolean keepsRow = changed || (!step.deletesState && (hasRow || step.needsRow));
        boolean writesState = changed || (keepsRow && (!hasRow || (isRowOutdated && step.needsRow)));
        step.unknownFields = step.deletesState ? "" : unknownFields;
        if (writesState) {
            component
                    .services
                    .json()
                    .checkSize((long) now.length + step.unknownFields.length(), () -> "The state of " + actor);
            component.codec.verify(bean, now);
        }
        step.state = writesState ? now : null;
        step.keepsRow = keepsRow;
        step.stores = changed || !step.changes.isEmpty() || (step.checksOwner && !hasRow);
        step.isSealed = true;
    }

    /** Makes a sealed step the one that later steps are compared with. */
    void advance(DurableStep step) {
        current = step.state != null ? step.state : step.deletesState ? initial : current;
        unknownFields = step.unknownFields;
        hasRow = step.keepsRow;
        isRowOutdated &= step.state == null;
    }
}
