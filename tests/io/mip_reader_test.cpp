#include <gmock/gmock.h>

#include "support/files.hpp"

namespace copic::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;

std::string answer_to(const std::string& text) {
  const Input input = read_text(text);
  return result_json(input, solve_input(input));
}

std::string lp_refusal(const std::string& text) {
  return error_of([&] { parse_input(text, {}, "model.lp"); });
}

TEST(LpFiles, AreAnsweredInTheirOwnNames) {
  EXPECT_THAT(
      answer_to("\\ comment\nMaximize\n obj: 2 x[1,-2] + 3y - z + 4\n + [ 6 x[1,-2] * z - 2 y ^ 2 ] / 2\nSubject To\n"
                " pair: x[1,-2] + y\n + 2 z <= 3\n -1 <= y - z <= 0\nBinaries\n x[1,-2] y z\nEnd\n"),
      AllOf(HasSubstr(R"("objective": 8,)"), HasSubstr(R"("ones": ["x[1,-2]", "z"])"),
            HasSubstr(R"("name": "pair", "sum": 3)")));
}

TEST(LpFiles, ConstantsAndSlacksAreAnsweredToo) {
  EXPECT_THAT(answer_to("\\* Pyomo *\\\nmin\nobj:\n+5 ONE_VAR_CONSTANT\n+1 a\n+2 b\n+4 c\n\ns.t.\n\nrange:\n+1 a\n+2 "
                        "b\n+3 c\n+1 Rg\n= 4\n\n"
                        "c_e_ONE_VAR_CONSTANT:\nONE_VAR_CONSTANT = 1.0\n\nbounds\n 0 <= Rg <= 1\n 0 <= a <= 1\n b <= "
                        "1\ngeneral\n a\n b\nbinary\n c\nend\n"),
              AllOf(HasSubstr(R"("objective": 8,)"),
                    HasSubstr(R"("values": {"ONE_VAR_CONSTANT": 1, "a": 1, "b": 1, "c": 0, "Rg": 1})")));
}

TEST(LpFiles, RowsBecomeFamiliesAndBipartiteProductsTwoSides) {
  const Problem problem = read_text(
                              "min\n [ 2 a * p + 4 b * q + 6 d * r + 2 c * p ] / 2\nst\n a + b = 1\n c + d = 1\n a + c "
                              "= 1\n b + d = 1\n p + q + r = 2\n"
                              " cap: 3 a + 2 p <= 4\nbin\n a b c d p q r\nend")
                              .problem;
  EXPECT_EQ(family_name(problem.x.family), "assignment");
  ASSERT_TRUE(problem.y);
  EXPECT_EQ(family_name(problem.y->family), "uniform");
  ASSERT_EQ(problem.constraints.size(), 1);
  EXPECT_EQ(problem.constraints[0].name, "cap");
  EXPECT_EQ(solve(problem).objective, 1);
}

TEST(LpFiles, WhatCopicCannotSolveIsRefusedByName) {
  EXPECT_THAT(lp_refusal("min\n x + flow\nst\n x + 2 flow >= 1\nbin\n x\nend"),
              AllOf(HasSubstr("line 2"), HasSubstr("flow"), HasSubstr("continuous")));
  EXPECT_THAT(lp_refusal("min\n x + n\nbounds\n n >= 3\nbin\n x\ngeneral\n n\nend"),
              AllOf(HasSubstr("\"n\""), HasSubstr("no upper bound")));
  EXPECT_THAT(lp_refusal("min\n x\nst\n q: [ x * y ] <= 0\nbin\n x y\nend"),
              AllOf(HasSubstr("line 4"), HasSubstr("quadratic")));
  EXPECT_THAT(lp_refusal("min\n x\nst\n i: x = 1 -> y >= 1\nbin\n x y\nend"), HasSubstr("indicator"));
  EXPECT_THAT(lp_refusal("min\n x\nbin\n x y\nsos\n s: S1 :: x:1 y:2\nend"), HasSubstr("sos"));
  EXPECT_THAT(lp_refusal("min\n [ x * y ]\nbin\n x y\nend"), HasSubstr("/ 2"));
  EXPECT_THAT(lp_refusal("min\n x\nst\n x <= 1 + y\nbin\n x y\nend"), HasSubstr("line 4"));
  EXPECT_THAT(lp_refusal("min\n x\nbin\n x"), HasSubstr("cut short"));
}

TEST(MpsFiles, HaveRangesAConstantAndEitherKindOfQuadraticSection) {
  const auto file = [](const std::string& quadratic) {
    return "NAME test\nOBJSENSE\n    MAX\nROWS\n N obj\n L size\nCOLUMNS\n M 'MARKER' 'INTORG'\n a obj 1 size 1\n b "
           "obj -2 size 2\n c obj -9 size 4\n"
           " M 'MARKER' 'INTEND'\nRHS\n RHS size 5 obj -10\nRANGES\n RNG size 2\nBOUNDS\n BV BND a\n UP BND b 1\n" +
           quadratic + "ENDATA\n";
  };
  EXPECT_THAT(answer_to(file("QUADOBJ\n a b 5\n a a 2\n")), HasSubstr(R"("objective": 15,)"));
  EXPECT_THAT(answer_to(file("QMATRIX\n a b 5\n b a 5\n a a 2\n")), HasSubstr(R"("objective": 15,)"));
  EXPECT_THAT(error_of([&] { read_text(file("QMATRIX\n a b 5\n")); }), HasSubstr("both orders"));
  EXPECT_THAT(error_of([&] { read_text(file("QCMATRIX size\n a b 5\n")); }), HasSubstr("the row is quadratic"));
}

}  // namespace
}  // namespace copic::testing
