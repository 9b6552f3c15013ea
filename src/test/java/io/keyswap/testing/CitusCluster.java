package io.keyswap.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.keyswap.db.Session;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import org.postgresql.ds.PGSimpleDataSource;

/**
 * A database of its own on each node of a throwaway Citus cluster on this machine. The property {@code citus.port}
 * names the coordinator, whose database {@code app} knows the workers. Without it the test is skipped.
 */
public final class CitusCluster implements AutoCloseable {
    private record Node(int port) implements TestServer {
        @Override
        public String host() {
            return "127.0.0.1";
        }

        List<String> ask(String query) {
            PGSimpleDataSource source = new PGSimpleDataSource();
            source.setUrl("jdbc:postgresql://" + host() + ":" + port + "/app?user=postgres");
            try (Session session = Session.open(source)) {
                return session.column(query);
            }
        }
    }

    /** Citus marks a shard's foreign key NOT VALID when it has made it, and puts the shard's number after only some names. */
    private static final Pattern CITUS_OWN = Pattern.compile(" NOT VALID|; validated=\\w+|(?<=_check)_\\d+");

    private final List<Node> nodes = new ArrayList<>();
    private final List<TestDatabase> databases = new ArrayList<>();

    private CitusCluster(Node coordinator) {
        nodes.add(coordinator);
        coordinator
                .ask("select nodeport from pg_dist_node where groupid <> 0 order by nodeid")
                .forEach(port -> nodes.add(new Node(Integer.parseInt(port))));
        String name = "citus_" + Long.toHexString(System.nanoTime());
        for (Node node : nodes) {
            if (node.ask("select to_regrole('app_owner')").isEmpty()) {
                TestDatabase.createRoles(node);
            }
            TestDatabase database = TestDatabase.createNamed(node, name, "template0");
            database.executeAsSuperuser("create extension citus");
            database.set("citus.shard_count = 4");
            database.executeAsSuperuser(
                    "alter role postgres in database " + name + " set citus.show_shards_for_app_name_prefixes = '*'");
            databases.add(database);
        }
        coordinator().executeAsSuperuser("select citus_set_coordinator_host('127.0.0.1', " + coordinator.port() + ")");
        nodes.stream().skip(1).forEach(node -> coordinator()
                .executeAsSuperuser("select citus_add_node('127.0.0.1', " + node.port() + ")"));
    }

    public static void assumeAvailable() {
        assumeTrue(Integer.getInteger("citus.port") != null, "needs a Citus cluster; see .ci/citus");
    }

    public static CitusCluster create() {
        return new CitusCluster(new Node(Integer.getInteger("citus.port")));
    }

    public TestDatabase coordinator() {
        return databases.get(0);
    }

    /** The first worker, which is the one that {@link #crashWorker} stops. */
    public TestDatabase worker() {
        return databases.get(1);
    }

    /** The name of one of a table's shards on the first worker. */
    public String shardOnWorker(String table) {
        return worker().value("""
                select shard_name(logicalrelid, min(shardid))
                from pg_dist_shard join pg_dist_placement using (shardid) join pg_dist_local_group using (groupid)
                where logicalrelid = '%s'::regclass group by logicalrelid""".formatted(table));
    }

    /** The definitions on every node, those of the shards among them. */
    public Set<String> definitions() {
        Set<String> facts = new TreeSet<>();
        for (int node = 0; node < databases.size(); node++) {
            String prefix = "node " + node + ": ";
            databases
                    .get(node)
                    .definitions()
                    .forEach(fact -> facts.add(prefix + CITUS_OWN.matcher(fact).replaceAll("")));
        }
        return facts;
    }

    /** The names of keyswap's helpers on any node. */
    public List<String> helpers() {
        return databases.stream()
                .flatMap(database -> database.column("""
                                select proname::text from pg_proc where proname ~ 'id\\$'
                                union all select tgname from pg_trigger where tgname ~ 'id\\$'
                                union all select conname from pg_constraint where conname ~ 'id\\$'
                                union all select typname from pg_type where typname ~ 'id\\$'
                                union all select indexrelid::regclass::text from pg_index where indexrelid::regclass::text ~ 'id\\$'""").stream())
                .toList();
    }

    /** Moves a table's last shard, and those that are co-located with it, to the other worker. The old copies stay. */
    public void moveLastShard(String table) {
        coordinator()
                .executeAsSuperuser("alter system set citus.defer_shard_delete_interval = -1; select pg_reload_conf()");
        coordinator().executeAsSuperuser("""
                select citus_move_shard_placement(shardid, here.nodeid, there.nodeid, 'block_writes')
                from pg_dist_placement join pg_dist_node here using (groupid), pg_dist_node there
                where shardid = (select max(shardid) from pg_dist_shard where logicalrelid = '%s'::regclass)
                  and there.groupid not in (0, here.groupid)""".formatted(table));
    }

    /** Stops the first worker without a checkpoint, and gives the way to start it again. */
    public Runnable crashWorker() {
        Node node = nodes.get(1);
        String data = node.ask("show data_directory").get(0);
        String program = node.ask("select setting || '/pg_ctl' from pg_config where name = 'BINDIR'")
                .get(0);
        control(program, data, "stop");
        return () -> control(program, data, "restart");
    }

    @Override
    public void close() {
        databases.forEach(TestDatabase::close);
    }

    private static void control(String program, String data, String action) {
        List<String> command = new ArrayList<>();
        if (System.getProperty("user.name").equals("root")) {
            command.addAll(List.of("runuser", "-u", owner(data), "--"));
        }
        command.addAll(List.of("env", "-C", data, program, "-D", data, "-l", data + ".log", "-m", "immediate", action));
        Programs.Ending ending = Programs.run(command, Map.of());
        assertThat(ending.exitCode()).as(ending.output()).isZero();
    }

    private static String owner(String folder) {
        try {
            return Files.getOwner(Path.of(folder)).getName();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
