<?xml version="1.0"?>
<msms_pipeline_analysis>
<msms_run_summary base_name="made-up">
<search_summary><aminoacid_modification aminoacid="C" massdiff="57.0215" mass="160.0307" variable="N"/></search_summary>
<spectrum_query spectrum="run.7.7.2" precursor_neutral_mass="524.2" assumed_charge="2"><search_result>
<search_hit hit_rank="1" peptide="AMCK" protein="P1" massdiff="0.01">
<alternative_protein protein="P2"/>
<modification_info mod_nterm_mass="1.0078"><mod_aminoacid_mass position="2" mass="147.0354"/></modification_info>
<search_score name="xcorr" value="2.5"/>
</search_hit>
<search_hit hit_rank="2" peptide="GGGK" protein="DECOY_P1"><search_score name="xcorr" value="1.5"/></search_hit>
</search_result></spectrum_query>
<spectrum_query spectrum="run.8.8.3" precursor_neutral_mass="927.5" assumed_charge="3"><search_result>
<search_hit hit_rank="1" peptide="PEPTIDEK" protein="P3"><search_score name="xcorr" value="0.5"/></search_hit>
</search_result></spectrum_query>
</msms_run_summary>
</msms_pipeline_analysis>
