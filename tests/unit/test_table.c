#include "base/table.h"
#include "unit.h"

static Table table;

static CentraStatus parse(const char *text) {
  table_free(&table);
  return table_parse("t.csv", text, strlen(text), &table);
}

static void assert_the_usual_values(void) {
  int x, value;
  assert_ok(table_require(&table, "x", &x));
  assert_ok(table_require(&table, "value", &value));
  assert_int_equal(table.rows, 2);
  assert_near(table_value(&table, 0, x), 1, 0);
  assert_near(table_value(&table, 0, value), -0.5, 0);
  assert_near(table_value(&table, 1, x), 2, 0);
  assert_near(table_value(&table, 1, value), 1e-3, 0);
}

TEST(every_form_gives_the_same_values) {
  const char *forms[] = {
      "x,value\n1,-0.5\n2,1e-3",
      "\xEF\xBB\xBFX , Value\r\n1, \xE2\x88\x92.5\r\n+2., 1D-3\r\n",
      "# caf\xE9\n\tx\tvalue\n\t1\t\t-0.5 # first\n\n\t2\t0.001\n",
      "Run 3, second try\nsamples,2\n\n\"x\",\"value\"\n\"1\",\"-0.5\"\n,\n'2','1d-3'\n",
      "sep=;\nvalue;x;\n-0,5;1;\n1,0e-3;2;\n",
      "x,value\n1,\"-0,5\"\n2,\"0,001\"\n",
      "# made by a script\n# x value\n  1   -0.5\n  2   1e-3\n",
      "x,value,Remarks\n1,-0.5,\"checked, twice\"\n2,1e-3,\n",
      ",x,value\n0,1,-0.5\n1,2,1e-3\n",
      "x [m],value (kg/m^3)\n1,-0.5\n2,1e-3\n",
      "# x [m]  value [Pa]\n1 -0.5\n2 1e-3\n",
      "x / m;value / Pa\n1;-0.5\n2;1e-3\n",
      "Gauge 3, north\nx,value\nm,m\xC2\xB3/s\n1,-0.5\n2,1e-3\n",
      "x,value\n[furlong],[-]\n1,-0.5\n2,1e-3\n",
      "x,value\n-,-\n1,-0.5\n2,1e-3\n",
      "x,value\ns,1\n1,-0.5\n2,1e-3\n",
      "when,x,station 2,value\n2024-01-01 00:00,1,\"Old Mill #4\",-0.5\n2024-01-01 00:10,2,,1e-3\n",
      "x\tflag\tvalue\n1\t\t-0.5\n2\tvery good\t1e-3\n",
      ",,\n,x,value\n# metres, volts\n,1,-0.5\n,2,1e-3\n",
  };
  for (int n = 0; n < COUNT_OF(forms); n++) {
    assert_ok(parse(forms[n]));
    assert_the_usual_values();
  }
}

TEST(utf16_is_decoded) {
  const char *plain = "x,value\n1,-0.5\n2,1e-3\n";
  char wide[64] = "\xFF\xFE";
  for (size_t i = 0; plain[i]; i++) wide[2 + 2 * i] = plain[i];
  table_free(&table);
  assert_ok(table_parse("t.csv", wide, 2 + 2 * strlen(plain), &table));
  assert_the_usual_values();
}

TEST(rows_know_their_lines) {
  assert_ok(parse("title\r\n\r\na,b\r\n1,2\r\n# gap\r\n\r\n3,4\r\n"));
  assert_int_equal(table.header_line, 3);
  assert_int_equal(table.lines[0], 4);
  assert_int_equal(table.lines[1], 7);
  int column;
  assert_refused(table_require(&table, "c", &column), "t.csv:3: a column 'c' is needed");
}

TEST(nothing_is_misread) {
  const char *cases[][2] = {
      {"", "t.csv holds no table"},
      {"a,b\n", "t.csv holds no table"},
      {"1,2\n3,4\n", "t.csv:1: numbers come before any header"},
      {"a,A\n1,2\n", "t.csv:1: two columns are called 'A'"},
      {"a,b\nl,2\n3,4\n", "t.csv:2: 'l' in column 'a'"},
      {"a,b,c\n1,2 m,3\n4,5 m,6\n", "t.csv:2: '2 m' in column 'b'"},
      {"date,b\n2024-01-01,2\n", "Dates and clock times are not read"},
      {"a,b\nnan,NaN\n3,4\n", "t.csv:2: 'nan' in column 'a' is not a finite number"},
      {"a,b\n1,2\n3,1e999\n", "t.csv:3: '1e999'"},
      {"a,b\n1,2\n3,4 m\n", "t.csv:3: '4 m'"},
      {"a,b\n1,2\n3,\"4\n", "t.csv:3: '\"4'"},
      {"a,b\n1,2\n#N/A,4\n", "t.csv:3: '#N/A' in column 'a'"},
      {"a,b\n1,2\n,4\n", "t.csv:3: 'a' has no value"},
      {"a,b\n1,2\n3\n", "t.csv:3: this row has fewer values"},
      {"a,b\n1,5,2,5\n", "write decimal points"},
      {"a,b,notes\n1,2,5\n", "write decimal points"},
      {"a;b\n1;1,234\n2;12,500\n", "t.csv:2: the comma in a number may mark decimals or thousands"},
      {"a;b\n1;0,5\n2;1.234\n", "t.csv:2: a number has a comma here, and one on line 3 a point"},
      {"a;b\n1;1.234,5\n", "t.csv:2: '1.234,5'"},
      {"a,b\n1,2\n\x01", "not a text file"},
  };
  for (int n = 0; n < COUNT_OF(cases); n++) assert_refused(parse(cases[n][0]), cases[n][1]);
}

TEST(the_limits_are_enforced) {
  Text wide = {0};
  for (int n = 0; n <= TABLE_MOST_COLUMNS; n++) text_append(&wide, "c%d,", n);
  text_append(&wide, "\n1,2\n");
  assert_refused(parse(wide.data), "from 2 to 64 columns");
  text_free(&wide);
  table_free(&table);
  assert_refused(table_parse("t.csv", "", (size_t)TABLE_MOST_BYTES + 1, &table), "limit of 128 MiB");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_form_gives_the_same_values),
      cmocka_unit_test(utf16_is_decoded),
      cmocka_unit_test(rows_know_their_lines),
      cmocka_unit_test(nothing_is_misread),
      cmocka_unit_test(the_limits_are_enforced),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
