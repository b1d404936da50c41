package io.actorboot.test.crossed;

/** Where the target is, as its senders see it. */
enum Place {
    SAME_NODE,

    /** On another node, to which the senders' node has a connection and an open route. */
    OTHER_NODE,

    /** On another node, to which the senders' node has never sent a message. */
    NEW_NODE;

    boolean isRemote() {
        return this != SAME_NODE;
    }
}
