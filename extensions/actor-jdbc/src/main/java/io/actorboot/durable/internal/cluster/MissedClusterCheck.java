package io.actorboot.durable.internal.cluster;

import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Collection;
import javax.sql.DataSource;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Warns a node that lacks the cluster setting while a cluster on its database runs the same durable actors. Without
 * this warning, the mistake would show only when two writes collide, and stale reads would not show at all.
 */
public final class MissedClusterCheck {

    private static final Logger LOG = LoggerFactory.getLogger("io.actorboot.Durable");

    /** A key is {@code cluster/<cluster>/<kind>/<component>/<node or pid>}, with escaped names. */
    private static final String HOSTS = """
            select distinct cluster, node, split_part(name, '/', 4) from actor_cluster_key
            join (select id, node from actor_cluster_lease) leases on id = lease
            where split_part(name, '/', 3) in ('hosts', 'singletons') order by 1, 2, 3""";

    private MissedClusterCheck() {}

    public static void run(DataSource dataSource, Collection<String> durableComponents) {
        try (Connection connection = dataSource.getConnection();
                Statement statement = connection.createStatement()) {
            if (connection.getMetaData().getDatabaseProductName().equals("PostgreSQL")) {
                warnOfFirstHost(statement, durableComponents);
            }
        } catch (SQLException e) {
            LOG.debug("The tables of the cluster cannot be read. A node outside a cluster does not need them.", e);
        }
    }

    private static void warnOfFirstHost(Statement statement, Collection<String> components) throws SQLException {
        try (ResultSet hosts = statement.executeQuery(HOSTS)) {
            while (hosts.next()) {
                String component =
                        SqlText.restore(hosts.getString(3)).replace("%2F", "/").replace("%25", "%");
                if (components.contains(component)) {
                    LOG.warn(
                            "This node is not in the cluster '{}' of its database, where {} also hosts the durable"
                                    + " '{}'. If both nodes run with the same actor.jdbc.namespace, calls can fail"
                                    + " or read old state. To join the cluster, set actor.cluster.jdbc.enabled=true.",
                            SqlText.restore(hosts.getString(1)),
                            SqlText.restore(hosts.getString(2)),
                            component);
                    return;
                }
            }
        }
    }
}
