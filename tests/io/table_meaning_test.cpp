// Tables as their authors mean them: what is a name, what is a number, and when to ask.
#include <gmock/gmock.h>

#include "io/formats.hpp"
#include "support/files.hpp"

namespace copic::testing {
namespace {

using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Not;

Table table_in(const std::string& bytes, const ReadOptions& options = {}) {
  return read_table(decode_source("m.csv", bytes), options);
}

std::vector<double> cells_in(const std::string& bytes, const ReadOptions& options = {}) {
  const Matrix values = dense_values(table_in(bytes, options));
  return {values.values().begin(), values.values().end()};
}

std::string refusal_of(const std::string& bytes, const ReadOptions& options) {
  return error_of([&] { read_text(bytes, options); });
}

TEST(TableMeaning, NamesUnitsAndBracketsLeaveTheSameNumbers) {
  for (const char* file : {"entrez_id,a,b\n7157,1.5,-2\n672,3,4\n1956,-5,6\n",
                           "ProbeID\ta\tb\n7157\t1.5\t-2\n672\t3\t4\n1956\t-5\t6\n",
                           "gene_id,0,30\ntp53,1.5,-2\nbrca,3,4\negfr,-5,6\n",
                           "country,2019,2020\nChad,1.5,-2\nPeru,3,4\nLaos,-5,6\n",
                           ",10,20\nr,1.5,-2\ns,3,4\nt,-5,6\n",
                           "a,b\n\"7\",1.5,-2\n\"3\",3,4\n\"9\",-5,6\n",
                           "name,a,b\nprice,1.5,-2\n#units,3,4\n%share,-5,6\n",
                           "id,symbol,a,b\n7157,tp53,1.5,-2\n672,brca,3,4\n1956,egfr,-5,6\n",
                           "name,a,,b\nr,1.5,,-2\ns,3,,4\nt,-5,,6\n",
                           "name,a,b,c\nr,1.5,-2,\ns,3,4,\nt,-5,6,\n",
                           "sep=|\n1.5|-2\n3|4\n-5|6\n",
                           "1.5,(2)\n3,4\n(5),6\n",
                           "1.5,2-\n3,4\n5-,6\n",
                           "１.５,-２\n３,４\n-５,６\n",
                           "$1.5,-$2\n$3,$4\n($5),$6\n",
                           "1,5 kg;-2 kg\n3 kg;4 kg\n-5 kg;6 kg\n",
                           "#1.2\n3\t2\nName\tDescription\ta\tb\n1\tx\t1.5\t-2\n2\tna\t3\t4\n3\t7\t-5\t6\n",
                           "A = [1.5 -2; 3, 4\n -5 6]; % a note\n",
                           "[1.5 3 -5; -2 4 6]'",
                           "{{15*^-1, -2}, {3, 4}, {-5, 6}}",
                           "array([[ 1.5, -2. ],\n [ 3., 4.],\n [-5., 6.]], dtype=float32)",
                           "[[ 1.5 -2. ]\n [ 3. 4.]\n [-5. 6.]]",
                           "[[1.5,-2],[3,4],[-5,6]]"}) {
    SCOPED_TRACE(file);
    EXPECT_NO_THROW(EXPECT_THAT(cells_in(file), ElementsAre(1.5, -2, 3, 4, -5, 6)));
  }
  EXPECT_THAT(cells_in("%%MatrixMarket matrix array unsigned-integer general\n1 2\n3\n4\n"), ElementsAre(3, 4));
}

TEST(TableMeaning, ACloseCallGivesBothFlagsAndEachSettlesIt) {
  const std::string file = "x,a,b\n7157,0.5,-0.2\n672,0.3,0.4\n1956,-0.5,0.6\n4609,0.1,0.2\n5290,0.7,-0.1\n";
  EXPECT_THAT(error_of([&] { table_in(file); }), AllOf(HasSubstr("--row-names"), HasSubstr("--no-row-names")));
  EXPECT_EQ(table_in(file, {.row_names = true}).columns, 2);
  EXPECT_EQ(table_in(file, {.row_names = false}).columns, 3);
  EXPECT_EQ(table_in(file, {.name_columns = 2}).columns, 1);

  const std::string struck = "name,a,b\ng1,1,2\n#g2,3,4\ng3,5,6\n";
  EXPECT_THAT(error_of([&] { table_in(struck); }), AllOf(HasSubstr("line 3"), HasSubstr("--no-comments")));
  EXPECT_EQ(table_in(struck, {.comments = true}).rows, 2);
  EXPECT_EQ(table_in(struck, {.comments = false}).rows, 3);
}

TEST(TableMeaning, CleanNumbersRaiseNoQuestion) {
  EXPECT_EQ(cells_in("1 2 3\n4 5 6\n7 8 9\n").size(), 9);
  EXPECT_EQ(cells_in("0 1 2 3\n1 0 1 2\n2 1 0 1\n3 2 1 0\n").size(), 16);
  EXPECT_EQ(cells_in("s1,s2,s3\n1,5,2\n2,-1,7\n3,4,4\n").size(), 9);
  EXPECT_EQ(cells_in("Madrid,1,5\nParis,4,2\n").size(), 4);
  EXPECT_EQ(cells_in("liver,lung\n-1,1\n0,-1\n1,0\n").size(), 6);
  EXPECT_EQ(cells_in("r,1,2,3\ns,4,5,6\n").size(), 6);
}

TEST(TableMeaning, FaultsNameThePlace) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"a,b\n1 kg,2 kg\n3 kg,4 g\n", "line 3: column 2"},
      {"a,b\n1 g,2 kg\n3 g,4 kg\n", "line 2: the first column has \"1 g\""},
      {"1 g,2 g\n3 kg,4 kg\n", "line 1: the first row has \"1 g\""},
      {"gene,0,30\ntp53,1.5,-2\nbrca,3,4\n", "give --header or --no-header"},
      {"t,0,10,20,30\ntp53,1,-2,4,0\nbrca,3,4,-1,2\nmyc,5,1,2,0\n", "give --header or --no-header"},
      {"patient,s1,s2,s3\n3,1,-2,4\n7,3,4,-1\n12,5,1,2\n", "give --row-names or --no-row-names"},
      {"[[1, 2],\n [3]]", "line 2: has 1 cells"},
      {"[[1, 2, ..., 9],\n [3, 4, ..., 8]]", "line 1: the matrix was shortened"},
      {"[1 2; 3 4] * 2", "line 1: expected the end of the file"},
      {"#1.2\n3\t2\nName\tDescription\ta\tb\n1\tx\t1\t2\n", "m.csv: "}};
  for (const auto& fault : cases) EXPECT_THAT(error_of([&] { table_in(fault.first); }), HasSubstr(fault.second));
}

TEST(TableMeaning, AWorkbookGivesCachedValuesAndAsksForItsSheet) {
  const std::string book = read_bytes(COPIC_ROOT "/tests/io/two_sheets.xlsx");
  EXPECT_THAT(refusal_of(book, {.model = "submatrix"}), AllOf(HasSubstr("--sheet"), HasSubstr("Links")));
  EXPECT_THAT(refusal_of(book, {.model = "submatrix", .sheet = "Gene"}), HasSubstr("Genes"));
  for (const char* sheet : {"Genes", "1"}) {
    const Problem problem = read_text(book, {.model = "submatrix", .sheet = sheet}).problem;
    EXPECT_THAT(problem.x.labels, ElementsAre("tp53", "a&b"));
    EXPECT_EQ(solve(problem).objective, 8.5);
  }
  EXPECT_EQ(solve(read_text(book, {.model = "routes", .from = "A", .to = "C", .sheet = "Links"}).problem).objective, 7);
  EXPECT_THAT(refusal_of(book.substr(0, 400), {.model = "submatrix"}), HasSubstr("damaged"));
  EXPECT_THAT(refusal_of(read_bytes(COPIC_ROOT "/tests/io/swollen.xlsx"), {.model = "submatrix"}),
              HasSubstr("unzips to more than"));
}

TEST(TableMeaning, EachQuboFormatHasItsOwnSenseAndCount) {
  const auto optimum = [](const std::string& file, std::optional<int> problem = {}) {
    return solve(read_text(file, {.model = "qubo", .problem = problem}).problem).objective;
  };
  EXPECT_EQ(optimum("2 3\n1 1 1\n2 2 2\n1 2 -5\n"), -7);
  EXPECT_EQ(optimum("c qbsolv\np qubo 0 2 2 1\n0 0 1\n1 1 2\n0 1 -5\n"), -2);
  EXPECT_EQ(optimum("# vartype=BINARY\n0 0 1\n1 1 2\n0 1 -5\n"), -2);
  EXPECT_EQ(optimum("# vartype=SPIN\n0 0 1\n1 1 2\n0 1 -5\n"), -8);
  const std::string library = "2\n2 3\n1 1 1\n2 2 2\n1 2 5\n2 2\n1 1 4\n1 2 -1\n";
  EXPECT_THAT(refusal_of(library, {.model = "qubo"}), HasSubstr("--problem"));
  EXPECT_EQ(optimum(library, 1), 13);
  EXPECT_EQ(optimum(library, 2), 4);
}

TEST(TableMeaning, AQuboWithItsColumnsInAnotherOrderIsLinedUp) {
  EXPECT_EQ(solve(read_text(",b,a\na,9,-1\nb,-2,9\n", {.model = "qubo"}).problem).objective, -2);
}

TEST(TableMeaning, AnotherProblemIsNotSolvedInstead) {
  EXPECT_THAT(refusal_of("4 5\n1 2 1\n2 3 1\n3 4 -1\n1 4 1\n1 3 1\n", {}), HasSubstr("max-cut"));
  const Scratch scratch;
  const std::string distances = scratch.write("d.csv", ",p,q,r\np,0,1,2\nq,1,0,1\nr,2,1,0\n");
  const std::string flows = ",a,b,c\na,0,5,2\nb,5,0,3\nc,2,3,0\n";
  EXPECT_THAT(refusal_of(flows, {.second = distances}), HasSubstr("qap"));
  EXPECT_EQ(refusal_of(flows, {.model = "bap", .second = distances}), "no error");
  EXPECT_THAT(refusal_of(",-1,0\n-1,1,1\n0,1,-1\n", {.model = "bell"}), HasSubstr("marginals"));
}

TEST(TableMeaning, WhatWasReadIsShownWithoutControlCharacters) {
  const Scratch scratch;
  const std::string file = scratch.write("m.csv", "gene,a,b\n\x1b[2Jtp53,1.5,-2\nbrca\xC2\x9B,3,4\n");
  const auto is_harmless = AllOf(Not(HasSubstr("\x1b")), Not(HasSubstr("\xC2\x9B")));
  for (const char* command : {"solve", "solve --json", "analyze"}) {
    const Outcome outcome = shell(std::string("$copic ") + command + " --model submatrix " + file);
    EXPECT_THAT(outcome.output, AllOf(HasSubstr("2 rows"), HasSubstr("-2 to 4"), HasSubstr("tp53"), is_harmless));
  }
  EXPECT_THAT(shell("$copic analyze --model submatrix " + file).output, HasSubstr("1.5"));
  EXPECT_THAT(shell("$copic solve --model bell " + scratch.write("bad.csv", "1,2\n3,\x1b[2J\n")).errors,
              AllOf(HasSubstr("line 2"), is_harmless));
}

TEST(TableMeaning, NumbersThatMipSolversTakeForInfinityAreNotExported) {
  const Scratch scratch;
  const std::string convert = "$copic convert --model submatrix " + scratch.write("m.csv", "1,-2\n3e20,4\n") + " -o ";
  for (const char* name : {"m.lp", "m.mps"}) {
    EXPECT_THAT(shell(convert + scratch.path(name)).errors, HasSubstr("infinity"));
    EXPECT_FALSE(std::filesystem::exists(scratch.path(name)));
  }
}

}  // namespace
}  // namespace copic::testing
