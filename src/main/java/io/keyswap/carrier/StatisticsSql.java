package io.keyswap.carrier;

import io.keyswap.catalog.Relation;
import io.keyswap.catalog.Statistics;
import io.keyswap.db.Sql;
import io.keyswap.step.Statements;
import java.util.List;

/** Statements about an extended statistics object. */
public final class StatisticsSql {
    private StatisticsSql() {}

    public static List<String> create(Statistics like, String name, String definition, Relation on) {
        String qualified = Sql.name(like.schema(), name);
        return List.of(
                "CREATE STATISTICS " + qualified + " " + definition + " FROM " + on.sql(),
                "ALTER STATISTICS " + qualified + " SET STATISTICS " + like.target(),
                "ALTER STATISTICS " + qualified + " OWNER TO " + like.owner());
    }

    public static List<String> comment(Statistics statistics) {
        return Statements.comment(
                "STATISTICS " + Sql.name(statistics.schema(), statistics.name()), statistics.comment());
    }
}
