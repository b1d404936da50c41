package io.actorboot.net.internal.registrar;

import io.actorboot.net.internal.bytes.Bytes;
import io.actorboot.net.internal.bytes.Cursor;
import io.actorboot.net.internal.bytes.Malformed;
import io.actorboot.remote.Endpoint;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The nodes of one host, and the answers about them. It opens no socket. Safe on any thread. */
final class Directory {

    private final SortedMap<String, List<Endpoint>> nodes = new TreeMap<>();

    /** Returns the verdict. */
    synchronized int add(String node, List<Endpoint> endpoints) {
        if (nodes.containsKey(node)) {
            return Messages.NAME_TAKEN;
        }
        if (nodes.size() == Messages.MAX_NODES) {
            return Messages.FULL;
        }
        nodes.put(node, endpoints);
        return Messages.ACCEPTED;
    }

    synchronized void remove(String node) {
        nodes.remove(node);
    }

    synchronized Bytes names() {
        Bytes answer = Messages.begin(Messages.NAMES).varint(nodes.size());
        nodes.keySet().forEach(answer::text);
        return answer;
    }

    /** Returns null for silence. An answer is never larger than its question, so a forged sender gains nothing. */
    synchronized @Nullable Bytes answer(Cursor question) {
        int size = question.remaining();
        try {
            long id = Messages.expect(Messages.RESOLVE, question).i64();
            List<Endpoint> endpoints = nodes.getOrDefault(question.text(Messages.MAX_NAME), List.of());
            Bytes answer =
                    Messages.write(endpoints, Messages.begin(Messages.RESOLVED).i64(id));
            return answer.size() <= size ? answer : null;
        } catch (Malformed e) {
            return null;
        }
    }
}
