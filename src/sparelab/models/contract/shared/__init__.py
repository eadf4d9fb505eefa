"""One allowance and one penalty for many parts: the extension that the paper's Section 7 asks for.

Part i has its own shelf I_i, level S_i and failures X_i. The long downs L = Σ (X_i − S_i)⁺ of all
parts draw on one allowance:

    Ṽ_t(K, S) = Σ E[ c_h,i (S_i − X_i)⁺ + c_e,i (X_i − S_i)⁺ ] + c_p E (L − K)⁺
                + E V_{t−1}((K − L)⁺, (S − X)⁺)
    V_t(K, I) = min over S >= I of Ṽ_t(K, S),    V_0 = 0

`optimum` solves this. `bound` relaxes it, and so prices a long down in each state; `ladder` turns
a price into levels; `coordination` improves those part by part; `split` shares nothing.
"""
